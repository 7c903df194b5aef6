// What the deploy was made of: the template and the bundles.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { GetPolicyCommand, GetPolicyVersionCommand, IAMClient } from '@aws-sdk/client-iam';
import { expect, test } from 'vitest';
import { downloadBinding, linuxBinding } from '../../lib/infra/duckdb-layer.js';
import { templatePath } from './rig/deployment.js';
import { rig, scratchFolder, stack } from './rig/fixture.js';
import { region } from './rig/ministack.js';
import { run } from './rig/processes.js';
import { pythonTools } from './rig/tools.js';

const { Resources } = JSON.parse(readFileSync(templatePath(rig), 'utf8'));

function assetOf(idStart: string, type: string): string {
  const [, resource] =
    Object.entries(Resources).find(([id, each]) => id.startsWith(idStart) && each.Type === type) ?? [];
  const { S3Key } = resource.Properties.Code ?? resource.Properties.Content;
  return join(dirname(templatePath(rig)), `asset.${S3Key.replace('.zip', '')}`);
}

const filesOf = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
const isLinuxX64 = (path: string) => {
  const header = readFileSync(path);
  return header.toString('latin1', 1, 4) === 'ELF' && header.readUInt16LE(18) === 62;
};

test('cfn-lint finds nothing in the template', async () => {
  // W3005 is a DependsOn that a reference already implies, which the CDK writes for every function's role.
  const options = ['--regions', region, '--ignore-checks', 'W3005', '--template', templatePath(rig)];
  expect(await run(join(await pythonTools(), 'cfn-lint'), options)).toBe('');
});

test("the template, with every pipeline, fits CloudFormation's limits", () => {
  expect(statSync(templatePath(rig)).size).toBeLessThan(1_000_000);
  expect(Object.keys(Resources).length).toBeLessThan(500);
});

test.each(['Analyst', 'Engineer', 'DataProtection', 'Operator'])(
  "the policy %s, with its ARNs, fits IAM's limit",
  async (name) => {
    const [iam, PolicyArn] = [new IAMClient(), stack.output('policy', name)];
    const VersionId = (await iam.send(new GetPolicyCommand({ PolicyArn }))).Policy?.DefaultVersionId;
    const { PolicyVersion } = await iam.send(new GetPolicyVersionCommand({ PolicyArn, VersionId }));
    const document = JSON.parse(decodeURIComponent(PolicyVersion?.Document ?? ''));
    expect(JSON.stringify(document).length).toBeLessThan(6144);
  },
);

test("the code and DuckDB's Linux binary fit in Lambda's 250 MB", () => {
  const layer = assetOf('LakehouseDuckDB', 'AWS::Lambda::LayerVersion');
  const files = [...filesOf(assetOf('LakehouseModel', 'AWS::Lambda::Function')), ...filesOf(layer)];
  expect(files.reduce((sum, path) => sum + statSync(path).size, 0)).toBeLessThan(250e6);
  expect(isLinuxX64(join(layer, 'nodejs/node_modules', linuxBinding, 'duckdb.node'))).toBe(true);
});

test('a host that lacks the Linux binary gets it from npm', () => {
  const { version } = createRequire(import.meta.url)('@duckdb/node-bindings/package.json');
  const target = join(scratchFolder(), 'binding');
  downloadBinding(version, target);
  expect(isLinuxX64(join(target, 'duckdb.node')) && existsSync(join(target, 'libduckdb.so'))).toBe(true);
});

// The package as others get it: installed outside the checkout.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { env, packageSource } from './consumer.js';

const project = mkdtempSync(join(tmpdir(), 'lakehouse-consumer-'));
const run = async (command, args, cwd = project) => (await promisify(execFile)(command, args, { cwd, env })).stdout;
const lakehouse = (...args) => run(join(project, 'node_modules/.bin/lakehouse'), args);

function runProgram(source) {
  writeFileSync(join(project, 'program.mjs'), source);
  return run(process.execPath, ['program.mjs']);
}

beforeAll(async () => {
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  await run('npm', ['install', '--prefer-offline', '--no-audit', await packageSource(project)]);
  await lakehouse('init', 'clinic');
});

afterAll(() => rmSync(project, { recursive: true, force: true }));

test('the demo runs, and its lake gives a report', async () => {
  expect(await lakehouse('demo', '--scale', '0.005')).toMatch(/q1: Consultations by year[\s\S]*2019 +\d+/);
  await lakehouse('report', 'chu', '--out', 'report.html');
  expect(readFileSync(join(project, 'report.html'), 'utf8')).toContain('<svg');
});

test('a program loads and runs a pipeline of its own', async () => {
  const output = await runProgram(`
    import { loadPipeline, runPipeline } from 'chu-lakehouse';
    console.log((await runPipeline(loadPipeline('./clinic'), { lake: 'own', files: './clinic' })).status);`);
  expect(output).toBe('published\n');
});

test('another CDK app synthesises the construct with its own pipeline folder', async () => {
  await runProgram(`
    import { App, Stack } from 'aws-cdk-lib';
    import { Lakehouse } from 'chu-lakehouse';
    const app = new App({ outdir: 'cdk.out' });
    new Lakehouse(new Stack(app, 'Clinic'), 'Lakehouse', { pipelines: ['./clinic'] });
    app.synth();`);
  const resources = Object.values(
    JSON.parse(readFileSync(join(project, 'cdk.out/Clinic.template.json'), 'utf8')).Resources,
  );
  const databases = resources
    .filter(({ Type }) => Type === 'AWS::Glue::Database')
    .map(({ Properties }) => Properties.DatabaseInput.Name);
  expect(databases).toEqual(expect.arrayContaining(['clinic', 'clinic_history']));
  expect(resources.filter(({ Type }) => Type === 'AWS::StepFunctions::StateMachine')).toHaveLength(2);
});

test('a TypeScript app can use the keys and the secret as a Key and a Secret', async () => {
  writeFileSync(
    join(project, 'app.mts'),
    `import { App, Stack, aws_kms, aws_secretsmanager } from 'aws-cdk-lib';
    import { Lakehouse } from 'chu-lakehouse';
    const { zones } = new Lakehouse(new Stack(new App(), 'Clinic'), 'Lakehouse', { pipelines: ['./clinic'] });
    export const keys: aws_kms.Key[] = [zones.identifyingKey, zones.analyticsKey];
    export const secret: aws_secretsmanager.Secret = zones.pseudonymSecret;`,
  );
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext'];
  expect(await run(resolve('node_modules/.bin/tsc'), [...flags, 'app.mts'])).toBe('');
});

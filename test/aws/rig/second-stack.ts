// A stack that is no demo, beside the main one, which tests may destroy. It runs the clinic, and the probe once more.
import { cpSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { packageRoot } from '../../../lib/pipeline/package-root.js';
import { runOnStack } from '../../../lib/stack/execution.js';
import { type DeployedStack, findStack } from '../../../lib/stack/index.js';
import { shellBlocks } from '../../docs/pages.js';
import { clinic, clinicFiles } from '../../released/clinic.js';
import { cdk, cdkEnvironment, deployCommand, distantSchedule } from './deployment.js';
import { rig } from './fixture.js';
import { personEnvironment } from './identities.js';
import { run } from './processes.js';
import { awsCommandLine } from './tools.js';

export const secondName = 'Second';

/** Where its people type their commands. */
export const secondFolder = join(rig.folder, 'second');
mkdirSync(secondFolder, { recursive: true });
cpSync(clinic, join(secondFolder, 'clinic'), { recursive: true });

export const secondPipelines = [clinic, join(import.meta.dirname, '../probe')];

const settings = {
  stackName: secondName,
  pipelines: secondPipelines.join(','),
  databasePrefix: 'second_',
  schedule: distantSchedule,
};

const assembly = (name: string) => join(secondFolder, `${name}.out`);

/** Synthesises bin/app.ts with more settings into the assembly `name`, and deploys it. */
export async function deploySecond(name: string, more: object = {}, ...flags: string[]): Promise<DeployedStack> {
  const context = Object.entries({ ...settings, ...more }).map(([key, value]) => `--context=${key}=${value}`);
  await cdk(rig, packageRoot(), [...deployCommand, `--output=${assembly(name)}`, ...context, ...flags]);
  return findStack(secondName);
}

/** Deploys an assembly once more, which spares a synthesis. */
export async function deployAgain(name: string): Promise<DeployedStack> {
  await cdk(rig, packageRoot(), [...deployCommand, `--app=${assembly(name)}`]);
  return findStack(secondName);
}

export async function uploadNight(stack: DeployedStack, night: number): Promise<void> {
  const files = Object.entries(clinicFiles(night));
  await Promise.all(files.map(([name, text]) => stack.landingOf('clinic').write(name, text)));
}

export async function publishClinic(stack: DeployedStack) {
  const summary = await runOnStack(stack, 'clinic');
  expect(summary.status, summary.error).toBe('published');
  return summary;
}

/** The blocks of a page that are marked for these tests. */
export const procedures = (page: string): string[] =>
  shellBlocks(readFileSync(join(packageRoot(), 'docs', page), 'utf8'))
    .filter(({ reason }) => reason === "the rig's tests run it")
    .map(({ script }) => script);

const npx = `npx() {
  local program=$1; shift
  if [ $program = lakehouse ]; then node --import '${import.meta.resolve('tsx')}' '${packageRoot()}/bin/lakehouse.ts' "$@"
  else node '${packageRoot()}/node_modules/aws-cdk/bin/cdk' "$@" --force --no-notices --app '${assembly('first')}'; fi
}`;

/** For SQS, version 1 of this command ignores the variable, and would call AWS itself. */
const aws = 'aws() { command aws --endpoint-url "$AWS_ENDPOINT_URL" "$@"; }';

/** Runs commands in bash, under one of the stack's policies or else as an administrator. It stops at the first failure. */
export async function shell(script: string, policyId?: string): Promise<string> {
  const env = {
    ...cdkEnvironment(rig),
    ...(policyId && (await personEnvironment(policyId, await findStack(secondName)))),
    // The aws command takes an empty name for a profile that is missing.
    AWS_PROFILE: undefined,
    PATH: `${await awsCommandLine()}:${process.env.PATH}`,
    STACK: secondName,
    PIPELINE: 'clinic',
    BACKUP: 'backups/first',
    KEY: 'vault/first.key',
  };
  return run('bash', ['-ec', `${npx}\n${aws}\n${script}`], { env, cwd: secondFolder });
}

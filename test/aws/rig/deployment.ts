import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Agent } from 'node:https';
import { join } from 'node:path';
import { PutSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { packageRoot } from '../../../lib/pipeline/package-root.js';
import { region } from './ministack.js';
import { run } from './processes.js';
import type { Rig } from './rig.js';

export const stackName = 'ChuLakehouse';
export const demoScale = 0.002;

/** The deployed copy of test/aws/probe, which a test may edit before it deploys again. */
export const probeFolder = (rig: Rig) => join(rig.folder, 'probe');
export const templatePath = (rig: Rig) => join(rig.folder, 'cdk.out', `${stackName}.template.json`);

export function resetProbe(rig: Rig): void {
  rmSync(probeFolder(rig), { recursive: true, force: true });
  cpSync(join(import.meta.dirname, '../probe'), probeFolder(rig), { recursive: true });
}

export const cdkEnvironment = (rig: Rig, validate = false) => ({
  ...process.env,
  ...rig.environment,
  CDK_HOME: rig.folder,
  NO_COLOR: '1',
  CDK_VALIDATION: String(validate),
});

export const deployCommand = [
  'deploy',
  '--require-approval=never',
  '--progress=errors-only',
  '--parameters=Emulated=true',
];

/** The emulator does fire schedules. */
export const distantSchedule = 'cron(30 3 1 1 ? 2199)';

export function cdk(rig: Rig, cwd: string, args: string[], validate = false): Promise<string> {
  const env = cdkEnvironment(rig, validate);
  const program = join(packageRoot(), 'node_modules/aws-cdk/bin/cdk');
  return run(process.execPath, [program, ...args, '--no-notices'], { cwd, env });
}

/** The emulator's RDS is only a record, so the demo's secret is pointed at the rig's own PostgreSQL. */
export async function setDatabaseSecret(rig: Rig, changes: object = {}): Promise<void> {
  const outputs = JSON.parse(readFileSync(join(rig.folder, 'outputs.json'), 'utf8'))[stackName];
  const client = new SecretsManagerClient({
    region,
    endpoint: rig.environment.AWS_ENDPOINT_URL,
    credentials: { accessKeyId: 'test', secretAccessKey: 'test' },
    requestHandler: { httpsAgent: new Agent({ ca: readFileSync(rig.environment.NODE_EXTRA_CA_CERTS) }) },
  });
  const SecretString = JSON.stringify({ ...rig.postgres.secret, ...changes });
  await client.send(new PutSecretValueCommand({ SecretId: outputs.LakehouseSecretDatabaseProbe, SecretString }));
}

/** A real `cdk deploy` of bin/app.ts, with the demo option, every pipeline under sql/, and the probe. */
export async function deploy(rig: Rig): Promise<void> {
  const bootstrapped = join(rig.folder, 'bootstrapped');
  // The CDK's own validation of the template doubles the time of a deploy, so only the first has it.
  const isFirst = !existsSync(bootstrapped);
  if (isFirst) {
    await cdk(rig, rig.folder, ['bootstrap', `aws://000000000000/${region}`]);
    writeFileSync(bootstrapped, '');
  }
  const shipped =
    process.env.LAKEHOUSE_RIG_PIPELINES?.split(',').filter(Boolean) ?? readdirSync(join(packageRoot(), 'sql'));
  const context = {
    stackName,
    pipelines: [...shipped, probeFolder(rig)].join(','),
    demo: true,
    demoScale,
    schedule: distantSchedule,
    // A rig that is kept may have been deployed with other pipelines.
    allowRemoval: true,
  };
  await cdk(
    rig,
    packageRoot(),
    [
      ...deployCommand,
      `--output=${join(rig.folder, 'cdk.out')}`,
      `--outputs-file=${join(rig.folder, 'outputs.json')}`,
      ...Object.entries(context).map(([name, value]) => `--context=${name}=${value}`),
    ],
    isFirst,
  );
  await setDatabaseSecret(rig);
}

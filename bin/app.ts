import { App } from 'aws-cdk-lib';
import { readSettings } from '../lib/infra/context.js';
import { deployedTemplate, refuseHarm } from '../lib/infra/removals.js';
import { LakehouseStack } from '../lib/infra/stack.js';
import { UsageError } from '../lib/pipeline/errors.js';

try {
  const app = new App({ autoSynth: false });
  const settings = readSettings(app.node);
  const stack = new LakehouseStack(app, settings);
  const { template } = app.synth().getStackArtifact(stack.artifactId);
  // The CDK names an account only when it has credentials, and asks for no bundle to destroy or to list.
  const account = process.env.CDK_DEFAULT_ACCOUNT;
  const deployed =
    account && stack.bundlingRequired && (await deployedTemplate(stack.stackName, settings.region, account));
  if (deployed) refuseHarm(stack.stackName, deployed, template, settings.allowRemoval);
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(error.message);
  process.exit(2);
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { readSettings } from '../../lib/infra/context.js';
import { keptBuckets, keptKeys } from '../../lib/infra/kept.js';
import { LakehouseStack } from '../../lib/infra/stack.js';
import { packageRoot } from '../../lib/pipeline/package-root.js';
import { folderWith, readJson } from '../support/folders.js';

// The rig's tests make the real bundles, and run the CDK's own validation of the template.
process.env.CDK_VALIDATION = 'false';

export const probe = join(packageRoot(), 'test/aws/probe');

const keyArn = (digit: number) => `arn:aws:kms:eu-west-3:123456789012:key/0123abcd-0123-4567-89ab-0123456789a${digit}`;

/** What a destroyed stack left. */
export const kept = {
  ...Object.fromEntries(keptBuckets.map((zone) => [zone, `old-lakehousezones${zone.toLowerCase()}-x1y2z3`])),
  ...Object.fromEntries(keptKeys.map((name, index) => [name, keyArn(index)])),
  pseudonymSecret: 'arn:aws:secretsmanager:eu-west-3:123456789012:secret:pseudonyms-AbCdEf',
};

function appWith(context: object): App {
  const defaults = readJson(join(packageRoot(), 'cdk.json')).context;
  const quick = { 'aws:cdk:bundling-stacks': [] };
  return new App({ outdir: folderWith(), treeMetadata: false, context: { ...defaults, ...quick, ...context } });
}

/** The stack of bin/app.ts, with these settings. */
export function synthesise(context: object) {
  const app = appWith(context);
  const stack = new LakehouseStack(app, readSettings(app.node));
  const { template, assembly } = app.synth().getStackArtifact(stack.artifactId);
  const resources = (type: string, idPart = '') =>
    Object.entries(template.Resources)
      .filter(([id, resource]) => resource.Type === type && id.includes(idPart))
      .map(([id, resource]) => ({ id, ...resource, ...resource.Properties }));
  /** A state machine's definition, each ARN replaced by a made-up one that ends with its logical id. */
  const definition = (idPart: string) => {
    const [{ DefinitionS3Location, DefinitionSubstitutions }] = resources('AWS::StepFunctions::StateMachine', idPart);
    const text = readFileSync(join(assembly.directory, `asset.${DefinitionS3Location.Key}`), 'utf8');
    const arn = (name: string) => {
      const value = DefinitionSubstitutions[name];
      const id = value['Fn::GetAtt']?.[0];
      return id
        ? `arn:aws:lambda:eu-west-3:123456789012:function:${id}`
        : (value['Fn::Join']?.[1].map((part) => (part.Ref ? 'aws' : part)).join('') ?? value.Ref);
    };
    return JSON.parse(text.replace(/\$\{(Value\d+)\}/g, (_, name) => arn(name)));
  };
  return { app, stack, template, resources, definition };
}

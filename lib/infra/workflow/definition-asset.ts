import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Stack, Token } from 'aws-cdk-lib';
import type { IPrincipal } from 'aws-cdk-lib/aws-iam';
import { Asset } from 'aws-cdk-lib/aws-s3-assets';
import {
  ChainDefinitionBody,
  type DefinitionConfig,
  type StateGraph,
  type StateMachineProps,
} from 'aws-cdk-lib/aws-stepfunctions';
import type { Construct } from 'constructs';
import { UsageError } from '../../pipeline/errors.js';

const mostBytes = 1_048_576;
/** Of a function, whose name has at most 64 characters. */
const longestArn = 125;

/**
 * A chain of states, deployed as a file. Inline, the hospital's two machines alone would take a third of the 1 MB
 * that a template may have.
 */
export class DefinitionAsset extends ChainDefinitionBody {
  /** The ARNs that the file names as `${Value0}` and so on. Known once the state machine is made. */
  readonly substitutions: Record<string, string> = {};

  override bind(scope: Construct, _role: IPrincipal, props: StateMachineProps, graph?: StateGraph): DefinitionConfig {
    const names = new Map<string, string>();
    const substitute = (_key: string, value: unknown): unknown => {
      if (typeof value !== 'string' || !Token.isUnresolved(value)) return value;
      const resolved = Stack.of(scope).resolve(value);
      // `JsonPath.DISCARD` is a token for null.
      if (resolved === null || typeof resolved !== 'object') return resolved;
      const identity = JSON.stringify(resolved);
      const name = names.get(identity) ?? `Value${names.size}`;
      names.set(identity, name);
      this.substitutions[name] = value;
      return `\${${name}}`;
    };
    const text = JSON.stringify({ ...graph?.toGraphJson(), Comment: props.comment }, substitute);
    if (Buffer.byteLength(text) + longestArn * text.split('${Value').length > mostBytes) {
      throw new UsageError(
        `The state machine ${props.stateMachineName} would be over the 1 MB that Step Functions takes. Put its tables in fewer groups, since the many tables of one group share their states, or split the pipeline.`,
      );
    }
    const folder = mkdtempSync(join(tmpdir(), 'lakehouse-definition-'));
    try {
      const path = join(folder, 'definition.asl.json');
      writeFileSync(path, text);
      const { s3BucketName: bucket, s3ObjectKey: key } = new Asset(scope, 'Definition', { path });
      return { definitionS3Location: { bucket, key } };
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
}

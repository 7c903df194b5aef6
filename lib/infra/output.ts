import { CfnOutput } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { outputName } from '../stack/outputs.js';

/** A stack output whose name is the same in any app, so that `--stack` finds it: `stack.output(...words)`. */
export function addOutput(scope: Construct, words: string[], value: string): void {
  const name = outputName(...words);
  new CfnOutput(scope, name, { key: name, value });
}

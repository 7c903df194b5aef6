// What the test files share: the deployed stack, and ways to drive and to read it.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { ListExecutionsCommand, SFNClient } from '@aws-sdk/client-sfn';
import { expect } from 'vitest';
import { athenaRows } from '../../../lib/engine/athena/client.js';
import { currentRelease, type Release } from '../../../lib/lake/releases.js';
import { awaitExecution, followRun, startExecution } from '../../../lib/stack/execution.js';
import { findStack } from '../../../lib/stack/index.js';
import { readPseudonymKey } from '../../../lib/stack/secrets.js';
import { lakehouse as commandLine } from '../../support/cli.js';
import { stackName } from './deployment.js';
import { runningRig } from './rig.js';

/** `rig.postgres.url` is the source database, as a superuser. */
export const rig = runningRig();

/** With the emulator's root account: `lake`, `landingOf(pipeline)`, `athena`, `output(…)`. */
export const stack = await findStack(stackName);

/** An empty folder that goes with the rig. */
export const scratchFolder = () => mkdtempSync(join(rig.folder, 'scratch-'));

/** The stack's pseudonym key as hexadecimal, for a local run that must give the same pseudonyms. */
export const stackKey = async () => (await readPseudonymKey(stack.output('secret', 'pseudonyms'))).toString('hex');

/** Rows from Trino, through the Glue catalog. Every value is text or null. */
export const trino = (database: string, sql: string) => athenaRows(stack.athena, sql, database);

/** Runs the command line with `--stack`, and gives `code`, `stdout` and `stderr`. */
export const lakehouse = (...args: string[]) => commandLine([...args, '--stack', stackName]);

export async function released(pipeline: string): Promise<Release> {
  const release = await currentRelease(stack.lake, pipeline);
  if (!release) throw new Error(`${pipeline} has no release.`);
  return release;
}

/** The current release. If there is none, does first what a deploy with the demo option does on AWS. */
export async function demoRelease(pipeline: string): Promise<Release> {
  if (!(await currentRelease(stack.lake, pipeline))) {
    const demo = await awaitExecution(await startExecution(stack.output('machine', 'demo'), { pipeline }));
    expect(demo.status, demo.cause).toBe('SUCCEEDED');
    const stateMachineArn = stack.output('machine', 'split', pipeline);
    const { executions } = await new SFNClient().send(new ListExecutionsCommand({ stateMachineArn }));
    const summary = await followRun(stack, pipeline, executions?.[0]?.executionArn ?? '');
    expect(summary.status, summary.error).toBe('published');
  }
  return released(pipeline);
}

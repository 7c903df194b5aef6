import { existsSync } from 'node:fs';
import { readFile, rename, rm } from 'node:fs/promises';
import type { Command } from 'commander';
import { isS3, type Lake } from '../../lake/lake.js';
import { BusyError } from '../../lake/lease.js';
import { UsageError } from '../../pipeline/errors.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import { rotateKey } from '../../privacy/rotate-key.js';
import { createKeyFile, keyFile } from '../../run/local.js';
import { parseKey, readKeyRecord } from '../../silver/key.js';
import { keyFingerprint } from '../../silver/pseudonym.js';
import type { DeployedStack } from '../../stack/index.js';
import { contextOf } from '../context.js';
import { type LakeOptions, lakeCommand } from '../options.js';
import { print, tell } from '../output.js';
import { withProgress } from '../progress.js';

interface NextKey {
  readonly key: Buffer;
  /** Puts it in the old key's place, and says so. */
  install(): Promise<string>;
  /** Removes the copy that this command made of it. */
  discard?(): Promise<void>;
}

/** The next key is written beside the key file before anything depends on it. One that is already there is finishing a replacement. */
async function stagedKey(lake: string, given: Buffer | undefined): Promise<NextKey> {
  const path = keyFile(lake);
  const staged = `${path}.next`;
  const existed = existsSync(staged);
  await createKeyFile(staged, given);
  const key = parseKey(await readFile(staged, 'utf8'), staged);
  if (given && !given.equals(key)) {
    throw new UsageError(
      `${staged} holds the key of a replacement that has not ended, and LAKEHOUSE_NEW_KEY is another key. ` +
        'Finish that replacement first: run the same command without LAKEHOUSE_NEW_KEY.',
    );
  }
  return {
    key,
    install: () => rename(staged, path).then(() => `${path} now holds the new key.`),
    discard: existed ? undefined : () => rm(staged),
  };
}

async function nextKey(options: LakeOptions, stack: DeployedStack | undefined): Promise<NextKey> {
  const given = process.env.LAKEHOUSE_NEW_KEY;
  if (stack || isS3(options.lake) || process.env.LAKEHOUSE_KEY !== undefined) {
    if (given === undefined)
      throw new UsageError('Give the new key in LAKEHOUSE_NEW_KEY. `openssl rand -hex 32` makes one.');
    const key = parseKey(given, 'LAKEHOUSE_NEW_KEY');
    const install = async (): Promise<string> => {
      if (!stack) return 'Set LAKEHOUSE_KEY to the new key from now on.';
      const { writePseudonymKey } = await import('../../stack/secrets.js');
      await writePseudonymKey(stack.output('secret', 'pseudonyms'), key);
      return "The stack's secret now holds the new key.";
    };
    return { key, install };
  }
  return stagedKey(options.lake, given === undefined ? undefined : parseKey(given, 'LAKEHOUSE_NEW_KEY'));
}

/** A lake's pipelines share one key. */
async function pipelinesLeft(lake: Lake, key: Buffer): Promise<string[]> {
  const left: string[] = [];
  for (const name of await lake.control.folders('')) {
    const record = await readKeyRecord(lake, name);
    if (record && record.fingerprint !== keyFingerprint(key)) left.push(name);
  }
  return left;
}

export function addRotateKeyCommand(program: Command): void {
  lakeCommand(
    program,
    'rotate-key',
    'replace the pseudonym key: every pseudonym changes, and older releases are removed',
  ).action(async (name: string, options: LakeOptions) => {
    const { context, stack } = await contextOf(loadPipeline(name), options);
    const { lake, pipeline } = context;
    if (!(await readKeyRecord(lake, pipeline.name)))
      throw new UsageError(`${lake.control.locate(pipeline.name)} has no pseudonym, so no key to replace.`);
    const { key, install, discard } = await nextKey(options, stack);
    try {
      await print(await withProgress((onProgress) => rotateKey(context, key, { results: stack?.results, onProgress })));
    } catch (error) {
      // Whoever holds the lease may be replacing the key with this very file.
      if (!(error instanceof BusyError) && (await pipelinesLeft(lake, key)).includes(pipeline.name)) await discard?.();
      throw error;
    }
    const left = await pipelinesLeft(lake, key);
    tell(`${pipeline.name} has one release, under the key ${keyFingerprint(key)}.`);
    tell(
      left.length > 0
        ? `The old key stays in place until you run the same command for ${left.join(', ')}.`
        : await install(),
    );
  });
}

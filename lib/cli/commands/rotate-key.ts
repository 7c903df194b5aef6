import { readFile, rename } from 'node:fs/promises';
import type { Command } from 'commander';
import { isS3, type Lake } from '../../lake/lake.js';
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

/** The next key, kept safe before anything depends on it, and the way to put it in the old one's place. */
async function nextKey(
  options: LakeOptions,
  stack: DeployedStack | undefined,
): Promise<{ key: Buffer; install(): Promise<string> }> {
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
  const path = keyFile(options.lake);
  const staged = `${path}.next`;
  await createKeyFile(staged, given === undefined ? undefined : parseKey(given, 'LAKEHOUSE_NEW_KEY'));
  const install = (): Promise<string> => rename(staged, path).then(() => `${path} now holds the new key.`);
  return { key: parseKey(await readFile(staged, 'utf8'), staged), install };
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
    const { key, install } = await nextKey(options, stack);
    await print(await withProgress((onProgress) => rotateKey(context, key, { results: stack?.results, onProgress })));
    const left = await pipelinesLeft(lake, key);
    tell(`${pipeline.name} has one release, under the key ${keyFingerprint(key)}.`);
    tell(
      left.length > 0
        ? `The old key stays in place until you run the same command for ${left.join(', ')}.`
        : await install(),
    );
  });
}

import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { setAsideRecords } from '../lake/streams/records.js';
import { UsageError } from '../pipeline/errors.js';
import type { Stream } from '../pipeline/stream.js';
import type { RunContext } from '../run/context.js';
import { type ObservedFile, settledFiles } from './copying.js';
import { fileEtag } from './file-etag.js';
import { watchFolder } from './file-events.js';
import { ingestFile, type Outcome, readsFile } from './ingest.js';
import { prepareStream, refuseLostRecords, truncateStream } from './maintenance.js';
import type { StreamContext } from './writer.js';

export interface WatchOptions extends Pick<StreamContext, 'syncCatalog'> {
  /** Ingests the files that are there, and returns. */
  readonly once?: boolean | undefined;
  /** How long a file must stay as it is before it is read. Default: 1. */
  readonly settleSeconds?: number | undefined;
  /** Empties the streams first. */
  readonly restart?: boolean | undefined;
  /** Stops it, between two files. */
  readonly signal?: AbortSignal | undefined;
  readonly onFile?: ((stream: Stream, name: string, outcome: Outcome) => void | Promise<void>) | undefined;
}

const tick = 50;
/** One file is read while another is committed. */
const filesAtOnce = 2;
/** `once` waits for a file that is still being written for at most this many times `settleSeconds`. */
const onceWait = 15;

/** Ingests each file once it is whole. Returns those that were still being written when it ended. */
export async function watchFiles(
  { pipeline, lake, landing }: RunContext,
  options: WatchOptions = {},
): Promise<string[]> {
  const { once, settleSeconds = 1, signal, syncCatalog } = options;
  if (pipeline.streams.length === 0)
    throw new UsageError(`${pipeline.name} has no stream: its pipeline.yml declares none.`);
  if (!landing) throw new UsageError('Give the folder to watch with --files.');
  const contexts = pipeline.streams.map((stream) => ({ pipeline, lake, landing, stream, syncCatalog }));
  const waiting = new Map<string, ObservedFile>();
  const handled = new Map<string, string | undefined>();
  const inTurn = pLimit(1);
  const observe = async (name: string): Promise<void> => {
    const stamp = await fileEtag(landing, name);
    const last = waiting.get(name) ?? (handled.has(name) ? { stamp: handled.get(name) } : undefined);
    if (!last || last.stamp !== stamp) waiting.set(name, { stamp, since: performance.now() });
  };
  const ingest = async (name: string): Promise<void> => {
    const stamp = waiting.get(name)?.stamp;
    await observe(name);
    if (waiting.get(name)?.stamp !== stamp) return;
    for (const context of contexts.filter(({ stream }) => readsFile(stream, name))) {
      const outcome = await ingestFile(context, name, stamp ?? 'gone');
      if (outcome.status === 'changing') return observe(name);
      await inTurn(() => options.onFile?.(context.stream, name, outcome));
    }
    waiting.delete(name);
    handled.set(name, stamp);
  };
  const ingestAll = async (names: string[]): Promise<void> => {
    const worker = async (): Promise<void> => {
      for (let name = names.shift(); name !== undefined && !signal?.aborted; name = names.shift()) await ingest(name);
    };
    // A fault of the lake ends the watch, once the other file has been dealt with.
    const stopOthers = (error: unknown): never => {
      names.length = 0;
      throw error;
    };
    const ends = await Promise.allSettled(Array.from({ length: filesAtOnce }, () => worker().catch(stopOthers)));
    for (const end of ends) if (end.status === 'rejected') throw end.reason;
  };

  for (const context of contexts) {
    await (options.restart ? truncateStream(context) : prepareStream(context));
    await refuseLostRecords(context);
    // A file that was set aside may have been deleted since, and no listing would show it.
    for (const { name } of (await setAsideRecords.list(context)).values()) await observe(name);
  }
  const events = watchFolder(landing, (name) => pipeline.streams.some((stream) => readsFile(stream, name)));
  try {
    for (let first = true, idle = 0; !signal?.aborted; first = false, idle += tick) {
      for (const name of first || !once ? await events.collect() : [...waiting.keys()]) await observe(name);
      await ingestAll(await settledFiles(landing, waiting, settleSeconds * 1000));
      if (once && (waiting.size === 0 || idle > settleSeconds * 1000 * onceWait + 1000)) break;
      await sleep(tick);
    }
  } finally {
    events.close();
  }
  return [...waiting.keys()];
}

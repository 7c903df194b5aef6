import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { UsageError } from '../pipeline/errors.js';
import type { Stream } from '../pipeline/stream.js';
import type { RunContext } from '../run/context.js';
import { type Sighting, settledFiles } from './copying.js';
import type { StreamContext } from './journal.js';
import { listSetAside } from './ledger.js';
import { noticesOf } from './notices.js';
import { stampOf } from './stamp.js';
import { feeds, type Outcome, takeFile } from './take.js';
import { catchUp, emptyStream } from './upkeep.js';

export interface WatchOptions extends Pick<StreamContext, 'showTables'> {
  /** Takes in the files that are there, and returns. */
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
/** In settling times: the longest that `once` waits for a file. */
const onceWait = 15;

/** Takes in each file once it is whole. Returns those that were still being written when it ended. */
export async function watchFiles(
  { pipeline, lake, landing }: RunContext,
  options: WatchOptions = {},
): Promise<string[]> {
  const { once, settleSeconds = 1, signal, showTables } = options;
  if (pipeline.streams.length === 0)
    throw new UsageError(`${pipeline.name} has no stream: its pipeline.yml declares none.`);
  if (!landing) throw new UsageError('Give the folder to watch with --files.');
  const contexts = pipeline.streams.map((stream) => ({ pipeline, lake, landing, stream, showTables }));
  const waiting = new Map<string, Sighting>();
  const handled = new Map<string, string | undefined>();
  const inTurn = pLimit(1);
  const look = async (name: string): Promise<void> => {
    const stamp = await stampOf(landing, name);
    const last = waiting.get(name) ?? (handled.has(name) ? { stamp: handled.get(name) } : undefined);
    if (!last || last.stamp !== stamp) waiting.set(name, { stamp, since: performance.now() });
  };
  const take = async (name: string): Promise<void> => {
    const stamp = waiting.get(name)?.stamp;
    await look(name);
    if (waiting.get(name)?.stamp !== stamp) return;
    for (const context of contexts.filter(({ stream }) => feeds(stream, name))) {
      const outcome = await takeFile(context, name, stamp ?? 'gone');
      if (outcome.status === 'changing') return look(name);
      await inTurn(() => options.onFile?.(context.stream, name, outcome));
    }
    waiting.delete(name);
    handled.set(name, stamp);
  };
  const takeAll = async (names: string[]): Promise<void> => {
    const worker = async (): Promise<void> => {
      for (let name = names.shift(); name !== undefined && !signal?.aborted; name = names.shift()) await take(name);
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
    await (options.restart ? emptyStream(context) : catchUp(context));
    // One that has been removed since is in no listing.
    for (const { name } of await listSetAside(context)) await look(name);
  }
  const notices = noticesOf(landing, (name) => pipeline.streams.some((stream) => feeds(stream, name)));
  try {
    for (let first = true, idle = 0; !signal?.aborted; first = false, idle += tick) {
      for (const name of first || !once ? await notices.collect() : [...waiting.keys()]) await look(name);
      await takeAll(await settledFiles(landing, waiting, settleSeconds * 1000));
      if (once && (waiting.size === 0 || idle > settleSeconds * 1000 * onceWait + 1000)) break;
      await sleep(tick);
    }
  } finally {
    notices.close();
  }
  return [...waiting.keys()];
}

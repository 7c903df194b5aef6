// Taking one file in. An event or a watcher gives only a name: what counts is the file as it is now.
import { matchesSource, scanFile } from '../bronze/files/index.js';
import { valuesFromName } from '../bronze/files/match.js';
import { aboutFile } from '../bronze/files/read.js';
import { withScratch } from '../engine/scratch.js';
import type { Counts } from '../lake/manifest.js';
import { DataError } from '../pipeline/errors.js';
import type { Stream } from '../pipeline/stream.js';
import { type Built, buildFile } from './build.js';
import { type Arrival, recordContent, recordRefusal } from './changes.js';
import { type Journal, type StreamContext, withJournal } from './journal.js';
import { digestOf, readContent, readName, readSetAside } from './ledger.js';
import { stampOf } from './stamp.js';
import { adoptDefinition, catchUp } from './upkeep.js';

export type Outcome =
  /** `changing`: it was written to meanwhile, and nothing was recorded. */
  | { readonly status: 'unchanged' | 'gone' | 'changing' }
  /** `replaced` counts the rows of its earlier content that it took away. */
  | {
      readonly status: 'taken';
      readonly counts: Counts;
      readonly warnings: readonly string[];
      readonly replaced: number;
    }
  | { readonly status: 'copy'; readonly of: string; readonly replaced: number }
  /** `again`: for the same content and reason as before. */
  | { readonly status: 'set aside'; readonly reason: string; readonly again: boolean; readonly keepsRows: boolean };

export function feeds({ silver: { source } }: Stream, name: string): boolean {
  return source.kind === 'files' && matchesSource(source, name);
}

/** `built` is absent when the stream has that content already. */
async function examine(
  context: StreamContext,
  name: string,
  scratch: string,
): Promise<{ content: string; built?: Built }> {
  const { source } = context.stream.silver;
  let found: { path: string; content: string };
  try {
    const path = await context.landing.fetch(name, scratch);
    found = await aboutFile(name, async () => {
      const named = source.kind === 'files' ? valuesFromName(source, name) : {};
      return { path, content: digestOf([(await scanFile(path)).digest, named]) };
    });
  } catch (error) {
    if (error instanceof DataError) return { content: 'unreadable', built: { problem: error.message } };
    throw error;
  }
  const { path, content } = found;
  return (await readContent(context, content))
    ? { content }
    : { content, built: await buildFile(context, { name, path }, scratch) };
}

/** Undefined when another writer has just removed the rows that this file was to share. */
async function decide(
  context: StreamContext,
  journal: Journal,
  arrival: Arrival,
  content: string,
  built: Built | undefined,
): Promise<Outcome | undefined> {
  const { name, stamp } = arrival;
  const known = await readContent(context, content);
  if (known) {
    const replaced = await recordContent(context, journal, arrival, content, { known });
    return known.names.includes(name)
      ? { status: 'unchanged' }
      : { status: 'copy', of: known.names[0] ?? '', replaced };
  }
  if (!built) return undefined;
  if ('rows' in built) {
    const replaced = await recordContent(context, journal, arrival, content, built);
    return { status: 'taken', counts: built.rows.counts, warnings: built.rows.warnings, replaced };
  }
  const before = await readSetAside(context, name);
  const again = before?.stamp === stamp && before.reason === built.problem;
  if (!again) await recordRefusal(context, journal, name, { ...arrival, reason: built.problem });
  return {
    status: 'set aside',
    reason: built.problem,
    again,
    keepsRows: (await readName(context, name)) !== undefined,
  };
}

/**
 * Makes the stream agree with a file, however many times and from however many processes it is called. With `settled`,
 * only if the file still has that stamp, or is still `gone`. A file that was set aside is tried again, since the definition may be mended.
 */
export async function takeFile(context: StreamContext, name: string, settled?: string): Promise<Outcome> {
  await catchUp(context);
  const stamp = await stampOf(context.landing, name);
  if (settled !== undefined && (stamp ?? 'gone') !== settled) return { status: 'changing' };
  const isAside = (await readSetAside(context, name)) !== undefined;
  if (!isAside && stamp === undefined) return { status: 'gone' };
  if (!isAside && stamp === (await readName(context, name))?.stamp) return { status: 'unchanged' };

  const outcome = await withScratch(async (scratch) => {
    const examined = stamp === undefined ? undefined : { stamp, ...(await examine(context, name, scratch)) };
    return withJournal(context, async (journal): Promise<Outcome | undefined> => {
      await adoptDefinition(context, journal);
      // Checked under the lease, or a slow reader of an old content could commit after a quick reader of the new one.
      if ((await stampOf(context.landing, name)) !== stamp) return { status: 'changing' };
      if (!examined) return recordRefusal(context, journal, name).then(() => ({ status: 'gone' }));
      const arrival = { name, stamp: examined.stamp, quarantine: examined.built?.quarantine };
      return decide(context, journal, arrival, examined.content, examined.built);
    });
  });
  return outcome ?? takeFile(context, name, settled);
}

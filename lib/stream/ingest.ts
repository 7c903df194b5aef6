// Ingesting one file. An event or a watcher gives only a name: what counts is the file as it is now.
import { matchesSource, scanFile } from '../bronze/files/index.js';
import { valuesFromName } from '../bronze/files/match.js';
import { aboutFile } from '../bronze/files/read.js';
import { withScratch } from '../engine/scratch.js';
import type { Counts } from '../lake/manifest.js';
import { contentRecords, digestOf, nameRecords, setAsideRecords } from '../lake/streams/records.js';
import { DataError } from '../pipeline/errors.js';
import type { Stream } from '../pipeline/stream.js';
import { type Built, buildFile } from './build.js';
import { type DroppedFile, recordContent, recordRefusal } from './changes.js';
import { compact } from './compaction.js';
import { fileEtag } from './file-etag.js';
import { applyDefinition, prepareStream } from './maintenance.js';
import { type IngestContext, type StreamWriter, withWriter } from './writer.js';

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

export function readsFile({ silver: { source } }: Stream, name: string): boolean {
  return source.kind === 'files' && matchesSource(source, name);
}

/** `built` is absent when the stream has that content already. */
async function readDroppedFile(
  context: IngestContext,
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
  return (await contentRecords.read(context, content))
    ? { content }
    : { content, built: await buildFile(context, { name, path }, scratch) };
}

/** Undefined when another writer has just removed the rows that this file was to share. */
async function commitFile(
  context: IngestContext,
  writer: StreamWriter,
  dropped: DroppedFile,
  content: string,
  built: Built | undefined,
): Promise<Outcome | undefined> {
  const { name, stamp } = dropped;
  const known = await contentRecords.read(context, content);
  if (known) {
    const replaced = await recordContent(context, writer, dropped, content, { known });
    return known.names.includes(name)
      ? { status: 'unchanged' }
      : { status: 'copy', of: known.names[0] ?? '', replaced };
  }
  if (!built) return undefined;
  if ('rows' in built) {
    const replaced = await recordContent(context, writer, dropped, content, built);
    await compact(context, writer);
    return { status: 'taken', counts: built.rows.counts, warnings: built.rows.warnings, replaced };
  }
  const before = await setAsideRecords.read(context, name);
  const again = before?.stamp === stamp && before.reason === built.problem;
  if (!again) await recordRefusal(context, writer, name, { ...dropped, reason: built.problem });
  return {
    status: 'set aside',
    reason: built.problem,
    again,
    keepsRows: (await nameRecords.read(context, name)) !== undefined,
  };
}

/**
 * Makes the stream agree with a file, however many times and from however many processes it is called. With `settled`,
 * it does so only if the file still has that `fileEtag`, or is still `gone`. A file that was set aside is tried again,
 * since the definition may have been corrected.
 */
export async function ingestFile(context: IngestContext, name: string, settled?: string): Promise<Outcome> {
  await prepareStream(context);
  const stamp = await fileEtag(context.landing, name);
  if (settled !== undefined && (stamp ?? 'gone') !== settled) return { status: 'changing' };
  const isAside = (await setAsideRecords.read(context, name)) !== undefined;
  if (!isAside && stamp === undefined) return { status: 'gone' };
  if (!isAside && stamp === (await nameRecords.read(context, name))?.stamp) return { status: 'unchanged' };

  const outcome = await withScratch(async (scratch) => {
    const read = stamp === undefined ? undefined : { stamp, ...(await readDroppedFile(context, name, scratch)) };
    return withWriter(context, async (writer): Promise<Outcome | undefined> => {
      await applyDefinition(context, writer);
      // Checked under the lease, or a slow reader of an old content could commit after a quick reader of the new one.
      if ((await fileEtag(context.landing, name)) !== stamp) return { status: 'changing' };
      if (!read) return recordRefusal(context, writer, name).then(() => ({ status: 'gone' }));
      const dropped = { name, stamp: read.stamp, quarantine: read.built?.quarantine };
      return commitFile(context, writer, dropped, read.content, read.built);
    });
  });
  return outcome ?? ingestFile(context, name, settled);
}

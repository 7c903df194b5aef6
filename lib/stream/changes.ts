// What one dropped file changes in a stream. Both functions run under its lease, and make one commit.
import { withSession } from '../engine/duckdb.js';
import { type Counts, noRows, sumCounts } from '../lake/manifest.js';
import { quarantineKey } from '../lake/streams/folders.js';
import { type Head, spanWith } from '../lake/streams/head.js';
import {
  type Content,
  contentRecords,
  nameRecords,
  type RecordChanges,
  setAsideRecords,
} from '../lake/streams/records.js';
import type { CheckedRows } from './build.js';
import { deleteRows, storeCompacted } from './compaction.js';
import { fileEtag } from './file-etag.js';
import { writeTotals } from './totals.js';
import type { IngestContext, StreamWriter } from './writer.js';

export interface DroppedFile {
  readonly name: string;
  /** Its `fileEtag` when it was read. */
  readonly stamp: string;
  /** A local file of its rejected rows. */
  readonly quarantine?: string | undefined;
}

function negated({ read, written, duplicates, rejected, filtered }: Counts): Counts {
  return { read: -read, written: -written, duplicates: -duplicates, rejected: -rejected, filtered: -filtered };
}

async function storeRejects(
  context: IngestContext,
  commit: number,
  path: string | undefined,
): Promise<string | undefined> {
  if (path === undefined) return undefined;
  await context.lake.bronze.put(quarantineKey(context, commit), path);
  return quarantineKey(context, commit);
}

/** A copy of a file that has vanished is that file, renamed. If both names were kept, its next edit would count twice. */
async function renamedFrom({ landing }: IngestContext, { names }: Content, name: string): Promise<string | undefined> {
  const last = names.at(-1);
  return last !== undefined && last !== name && (await fileEtag(landing, last)) === undefined ? last : undefined;
}

/** Gives a name its content: rows that the stream has already, or new ones. Returns how many earlier rows it deleted. */
export async function recordContent(
  context: IngestContext,
  { head, commit }: StreamWriter,
  { name, stamp, quarantine }: DroppedFile,
  content: string,
  source: { readonly known: Content } | { readonly rows: CheckedRows },
): Promise<number> {
  const records: RecordChanges = { [nameRecords.key(context, name)]: { name, stamp, content } };
  const setAside = await setAsideRecords.read(context, name);
  if (setAside) records[setAsideRecords.key(context, name)] = null;

  const before = (await nameRecords.read(context, name))?.content ?? content;
  const earlier = before === content ? undefined : await contentRecords.read(context, before);
  const otherNames = earlier?.names.filter((each) => each !== name) ?? [];
  const dropped = otherNames.length === 0 ? earlier : undefined;
  if (earlier) records[contentRecords.key(context, before)] = dropped ? null : { ...earlier, names: otherNames };

  if ('known' in source) {
    const former = await renamedFrom(context, source.known, name);
    if (former !== undefined) records[nameRecords.key(context, former)] = null;
    const others = source.known.names.filter((each) => each !== name && each !== former);
    records[contentRecords.key(context, content)] = { ...source.known, names: [...others, name] };
  }
  const rows = 'rows' in source ? source.rows : undefined;
  const added = rows?.files ?? [];

  const changeRows = (number: number): Promise<Partial<Head>> =>
    withSession(async (session) => {
      const keys = new Set(dropped?.files.map(({ key }) => key));
      const { replaced, rewritten, deleted } = await deleteRows(session, context, head, keys);
      const totals = await writeTotals(session, context, number, head, {
        added: added.map(({ path }) => path),
        deleted,
      });
      const stored = await storeCompacted(context, number, [...added, ...rewritten], replaced);
      Object.assign(records, stored.records);
      if (rows) {
        const [files, rejects] = [stored.files.slice(0, added.length), await storeRejects(context, number, quarantine)];
        records[contentRecords.key(context, content)] = {
          names: [name],
          files,
          quarantine: rejects,
          counts: rows.counts,
        };
      }
      return {
        ...totals,
        files: [...head.files.filter((file) => !replaced.includes(file)), ...stored.files],
        span: spanWith(head, stored.files),
        contents: head.contents + (rows ? 1 : 0) - (dropped ? 1 : 0),
        counts: sumCounts([head.counts, rows?.counts ?? noRows, negated(dropped?.counts ?? noRows)]),
      };
    });
  const remove = { bronze: [dropped?.quarantine ?? [], setAside?.quarantine ?? []].flat() };
  await commit(async (number) => ({ head: rows || dropped ? await changeRows(number) : {}, records, remove }));
  return dropped?.counts.written ?? 0;
}

/** Records why a file was refused, or with no `refusal` forgets that it was. Its earlier rows, if it had some, stay. */
export async function recordRefusal(
  context: IngestContext,
  { commit }: StreamWriter,
  name: string,
  refusal?: DroppedFile & { readonly reason: string },
): Promise<void> {
  const remove = { bronze: [(await setAsideRecords.read(context, name))?.quarantine ?? []].flat() };
  await commit(async (number) => {
    const record = refusal ? { ...refusal, quarantine: await storeRejects(context, number, refusal.quarantine) } : null;
    return { records: { [setAsideRecords.key(context, name)]: record }, remove };
  });
}

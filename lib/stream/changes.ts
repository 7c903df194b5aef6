// What one file changes in a stream. Both functions run under its lease, and make one commit.
import pLimit from 'p-limit';
import { type Counts, type DataFile, noRows, sumCounts } from '../lake/manifest.js';
import type { CheckedRows } from './build.js';
import { quarantineKey, rowsKey } from './folders.js';
import type { Journal, StreamContext } from './journal.js';
import {
  type Content,
  contentKey,
  type Head,
  nameKey,
  readContent,
  readName,
  readSetAside,
  type Sequel,
  setAsideKey,
} from './ledger.js';
import { stampOf } from './stamp.js';
import { type Share, writeEdition } from './totals.js';

export interface Arrival {
  readonly name: string;
  readonly stamp: string;
  /** A local file of its rejected rows. */
  readonly quarantine?: string | undefined;
}

const present = (key: string | undefined): string[] => (key === undefined ? [] : [key]);

function negated({ read, written, duplicates, rejected, filtered }: Counts): Counts {
  return { read: -read, written: -written, duplicates: -duplicates, rejected: -rejected, filtered: -filtered };
}

function widened({ table, span }: Head, files: readonly DataFile[]): Head['span'] {
  const values = (name: string) => [...(span[name] ?? []), ...files.flatMap(({ partition }) => partition[name] ?? [])];
  return Object.fromEntries(table.partitions.map((name) => [name, [...new Set(values(name))].sort()]));
}

async function keepRejects(
  context: StreamContext,
  commit: number,
  path: string | undefined,
): Promise<string | undefined> {
  if (path === undefined) return undefined;
  await context.lake.bronze.put(quarantineKey(context, commit), path);
  return quarantineKey(context, commit);
}

function storeRows(context: StreamContext, commit: number, { lake, files }: CheckedRows): Promise<DataFile[]> {
  return pLimit(8).map(files, async (file, index) => {
    const key = rowsKey(context, commit, index, file);
    await context.lake.gold.put(key, lake.gold.locate(file.key));
    return { ...file, key };
  });
}

/** A file that has taken the place of a vanished one was renamed: were both names kept, its next edit would count twice. */
async function renamedFrom({ landing }: StreamContext, { names }: Content, name: string): Promise<string | undefined> {
  const last = names.at(-1);
  return last !== undefined && last !== name && (await stampOf(landing, last)) === undefined ? last : undefined;
}

/** Gives a name its content: rows that the stream has already, or new ones. Returns how many rows it took away. */
export async function recordContent(
  context: StreamContext,
  { head, commit }: Journal,
  { name, stamp, quarantine }: Arrival,
  content: string,
  source: { readonly known: Content } | { readonly rows: CheckedRows },
): Promise<number> {
  const records: Sequel['records'] = { [nameKey(context, name)]: { name, stamp, content } };
  const aside = await readSetAside(context, name);
  if (aside) records[setAsideKey(context, name)] = null;

  const before = (await readName(context, name))?.content ?? content;
  const earlier = before === content ? undefined : await readContent(context, before);
  const holders = earlier?.names.filter((each) => each !== name) ?? [];
  const dropped = holders.length === 0 ? earlier : undefined;
  if (earlier) records[contentKey(context, before)] = dropped ? null : { ...earlier, names: holders };

  if ('known' in source) {
    const former = await renamedFrom(context, source.known, name);
    if (former !== undefined) records[nameKey(context, former)] = null;
    const others = source.known.names.filter((each) => each !== name && each !== former);
    records[contentKey(context, content)] = { ...source.known, names: [...others, name] };
  }
  const rows = 'rows' in source ? source.rows : undefined;
  const shares: Share[] = [];
  if (rows) shares.push({ lake: rows.lake, files: rows.files, sign: 1 });
  if (dropped) shares.push({ lake: context.lake, files: dropped.files, sign: -1 });
  const newTotals = shares.length > 0;
  const remove = {
    gold: dropped?.files.map(({ key }) => key) ?? [],
    bronze: [...present(dropped?.quarantine), ...present(aside?.quarantine)],
  };

  await commit(async (number) => {
    const edition = newTotals ? await writeEdition(context, head, shares, false) : {};
    if (rows) {
      const [rejects, files] = [await keepRejects(context, number, quarantine), await storeRows(context, number, rows)];
      records[contentKey(context, content)] = { names: [name], files, quarantine: rejects, counts: rows.counts };
    }
    return {
      span: widened(head, rows?.files ?? []),
      ...edition,
      contents: head.contents + shares.reduce((sum, { sign }) => sum + sign, 0),
      counts: sumCounts([head.counts, rows?.counts ?? noRows, negated(dropped?.counts ?? noRows)]),
      sequel: { records, remove, newTotals },
    };
  });
  return dropped?.counts.written ?? 0;
}

/** Records why a file was refused, or with no `refusal` forgets that it was. Its earlier rows, if it had some, stay. */
export async function recordRefusal(
  context: StreamContext,
  { commit }: Journal,
  name: string,
  refusal?: Arrival & { readonly reason: string },
): Promise<void> {
  const remove = { gold: [], bronze: present((await readSetAside(context, name))?.quarantine) };
  await commit(async (number) => {
    const record = refusal ? { ...refusal, quarantine: await keepRejects(context, number, refusal.quarantine) } : null;
    return { sequel: { records: { [setAsideKey(context, name)]: record }, remove, newTotals: false } };
  });
}

// What changed between two releases, or between a release and the draft. It gives counts and names, never a value.
import { contentDigest } from '../engine/digest.js';
import { withSession } from '../engine/duckdb.js';
import { hidingValues } from '../engine/errors.js';
import type { Lake } from '../lake/lake.js';
import type { Manifest } from '../lake/manifest.js';
import { chooseRelease, releaseIds } from '../lake/releases.js';
import { DataError } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { compareRows, type RowChanges, type RowCounts } from './diff-rows.js';
import { requireDraft } from './tables.js';

export interface TableDetails extends Omit<RowChanges, 'counts'> {
  readonly status: 'added' | 'removed' | 'changed';
  readonly addedColumns: readonly string[];
  readonly removedColumns: readonly string[];
  readonly changedTypes: Readonly<Record<string, { from: string; to: string }>>;
}

export interface Diff {
  /** A release's id, `draft`, or `nothing` before the first release. */
  readonly from: string;
  readonly to: string;
  /** Every silver and gold table of either side. */
  readonly tables: Record<string, RowCounts>;
  /** The tables that differ. */
  readonly details: Record<string, TableDetails>;
  /** The tables that the draft's run has not built. */
  readonly notCompared: readonly string[];
}

interface Side {
  readonly id: string;
  readonly tables: Readonly<Record<string, Manifest>>;
  readonly unbuilt?: readonly string[];
}

async function readSide(lake: Lake, pipeline: Pipeline, name: string, other: string): Promise<Side> {
  // A first draft is compared with an empty lake.
  if (name === 'current' && other === 'draft' && (await releaseIds(lake, pipeline.name)).length === 0)
    return { id: 'nothing', tables: {} };
  if (name === 'draft') return { id: name, ...(await requireDraft(lake, pipeline)) };
  return chooseRelease(lake, pipeline.name, { id: name === 'current' ? undefined : name });
}

/** With no side, the last two releases. One side is compared with the current release, the older of the two first. */
async function chooseSides(lake: Lake, pipeline: Pipeline, from?: string, to?: string): Promise<[string, string]> {
  if (from !== undefined) return to === undefined && from === 'draft' ? ['current', from] : [from, to ?? 'current'];
  const [current, previous] = await releaseIds(lake, pipeline.name);
  if (current && previous) return [previous, current];
  throw new DataError(
    `${lake.control.locate(pipeline.name)} has ${current ? 'only one release' : 'no release yet'}, and a diff needs two. ` +
      'To compare a draft with the current release, give: current draft.',
  );
}

function compareColumns(before: Manifest | undefined, after: Manifest | undefined) {
  const [old, now] = [before, after].map((table) => new Map(table?.columns.map(({ name, type }) => [name, type])));
  const changedTypes = [...(now ?? [])].flatMap(([name, to]) => {
    const from = old?.get(name) ?? to;
    return from === to ? [] : [[name, { from, to }] as const];
  });
  return {
    addedColumns: [...(now?.keys() ?? [])].filter((name) => !old?.has(name)),
    removedColumns: [...(old?.keys() ?? [])].filter((name) => !now?.has(name)),
    changedTypes: Object.fromEntries(changedTypes),
  };
}

async function compareTable(
  lake: Lake,
  key: readonly string[],
  before: Manifest | undefined,
  after: Manifest | undefined,
): Promise<{ counts: RowCounts; details?: TableDetails }> {
  const columns = compareColumns(before, after);
  if (!before || !after) {
    const counts = { added: after?.counts.written ?? 0, removed: before?.counts.written ?? 0, changed: 0 };
    return { counts, details: { status: after ? 'added' : 'removed', key: [], changedColumns: {}, ...columns } };
  }
  if (contentDigest(before) === contentDigest(after)) return { counts: { added: 0, removed: 0, changed: 0 } };
  const { counts, ...rows } = await hidingValues(after.name, () =>
    withSession((session) => compareRows(session, lake, before, after, key)),
  );
  const differs =
    Object.values(counts).some(Boolean) || Object.values(columns).some((each) => Object.keys(each).length > 0);
  return { counts, details: differs ? { status: 'changed', ...rows, ...columns } : undefined };
}

/** `from` and `to` are release ids, `current` or `draft`. Rows are matched by the key that the definition has now. */
export async function diffLake(lake: Lake, pipeline: Pipeline, from?: string, to?: string): Promise<Diff> {
  const [first, second] = await chooseSides(lake, pipeline, from, to);
  const [before, after] = [
    await readSide(lake, pipeline, first, second),
    await readSide(lake, pipeline, second, first),
  ];
  const notCompared = [...(before.unbuilt ?? after.unbuilt ?? [])].filter((name) => !name.startsWith('bronze_'));
  const keys = new Map(pipeline.tables.map((table) => [table.name, table.layer === 'bronze' ? [] : table.key]));
  const diff: Diff = { from: before.id, to: after.id, tables: {}, details: {}, notCompared };
  for (const { name, layer } of Object.values({ ...before.tables, ...after.tables })) {
    if (layer === 'bronze' || notCompared.includes(name)) continue;
    const { counts, details } = await compareTable(lake, keys.get(name) ?? [], before.tables[name], after.tables[name]);
    diff.tables[name] = counts;
    if (details) diff.details[name] = details;
  }
  return diff;
}

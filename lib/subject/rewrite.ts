import { join } from 'node:path';
import { fingerprint } from '../engine/build.js';
import { type Session, withSession } from '../engine/duckdb.js';
import { writeLayout } from '../gold/layout.js';
import { newId, writeControl } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import type { Manifest } from '../lake/manifest.js';
import { listReleases, releaseKey } from '../lake/releases.js';
import { storeFolder } from '../lake/versions.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { holding, versionsWithPeople } from './stored.js';

interface Rewriting {
  readonly lake: Lake;
  readonly pipeline: Pipeline;
}

/** A new version with the rows of `sql`, in the partitions of the old one. The rows that it lacks count as filtered. */
export async function rewriteVersion(
  session: Session,
  { lake, pipeline }: Rewriting,
  old: Manifest,
  sql: string,
): Promise<Manifest> {
  const { name, layer, columns, counts } = old;
  const declared = tablesIn(pipeline, 'gold').find((table) => table.name === name)?.layout;
  const sort = [declared?.sort ?? [], old.history?.key ?? []].find((entries) => entries.length > 0) ?? [];
  const layout = {
    ...declared,
    partitions: old.partitions,
    sort: sort.filter((entry) => columns.some((column) => column.name === entry.split(' ')[0])),
  };
  const version = newId();
  const folder = join(session.scratch, 'version');
  const written = await writeLayout(session, layout, sql, folder);
  return {
    ...old,
    version,
    digest: fingerprint(old.digest, version),
    alias: undefined,
    files: await storeFolder({ lake, pipeline: pipeline.name, table: name, layer }, version, folder),
    counts: { ...counts, written, filtered: counts.filtered + counts.written - written },
  };
}

function without(rewriting: Rewriting, old: Manifest, pseudonyms: readonly string[]): Promise<Manifest> {
  // Parts and quarantine may hold the person when the table does not. Unnamed, they go at clean-up; a run remakes them.
  const bare = { ...old, parts: [], quarantine: [], lines: undefined };
  return withSession(async (session) => {
    const condition = await holding(session, rewriting.lake, old, pseudonyms);
    const held = await session.count(`SELECT count(*) FROM stored WHERE ${condition}`);
    return held === 0 ? bare : rewriteVersion(session, rewriting, bare, `SELECT * FROM stored WHERE NOT ${condition}`);
  });
}

export interface Rewritten {
  /** The rows taken from each table's newest version. */
  readonly rows: Record<string, number>;
  readonly versions: number;
  readonly releases: number;
}

/** Points every kept release at versions without these pseudonyms. Call it under the lease; clean-up does the removing. */
export async function rewriteReleases(rewriting: Rewriting, pseudonyms: readonly string[]): Promise<Rewritten> {
  const { lake, pipeline } = rewriting;
  const releases = await listReleases(lake, pipeline.name);
  const replacements = new Map<string, Manifest>();
  const rows: Record<string, number> = {};
  const idOf = ({ name, version }: Manifest): string => `${name}/${version}`;
  for (const old of versionsWithPeople(pipeline, releases)) {
    const rewritten = await without(rewriting, old, pseudonyms);
    replacements.set(idOf(old), rewritten);
    rows[old.name] ??= old.counts.written - rewritten.counts.written;
  }
  let changed = 0;
  for (const release of releases) {
    const tables = Object.values(release.tables).map((old) => replacements.get(idOf(old)) ?? old);
    if (tables.some(({ name, version }) => version !== release.tables[name]?.version)) changed += 1;
    const rewritten = { ...release, tables: Object.fromEntries(tables.map((table) => [table.name, table])) };
    await writeControl(lake.control, releaseKey(pipeline.name, release.id), rewritten);
  }
  const versions = [...replacements].filter(([id, manifest]) => id !== idOf(manifest)).length;
  return { rows, versions, releases: changed };
}

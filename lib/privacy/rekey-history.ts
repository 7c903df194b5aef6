// A table with history cannot be rebuilt from the sources, so a new key must be carried into its rows. All of them use one
// mapping from old pseudonyms to new ones, made from all of bronze, so that they still join each other and silver.
import { join } from 'node:path';
import { fingerprint } from '../engine/build.js';
import { digestFolder } from '../engine/digest.js';
import { type Session, withSession } from '../engine/duckdb.js';
import { withScratch } from '../engine/scratch.js';
import { attachTable } from '../engine/views.js';
import { withHashesRemade } from '../gold/history/hashes.js';
import { historyOrder } from '../gold/history/order.js';
import { writeLayout } from '../gold/layout.js';
import { newId } from '../lake/control.js';
import type { Manifest } from '../lake/manifest.js';
import type { Release } from '../lake/releases.js';
import { storeFolder } from '../lake/versions.js';
import { tablesIn } from '../pipeline/pipeline.js';
import { identifier, literal } from '../pipeline/quote.js';
import type { RunContext } from '../run/context.js';
import { bitsAsHex, pseudonymBits } from '../silver/pseudonym.js';
import { openBronze } from '../silver/reading.js';
import { typedRows } from '../silver/select.js';
import { readOwners, writeOwners } from '../subject/owners.js';
import { retiredDomain } from '../subject/retired-keys.js';

export interface Keys {
  readonly old: Buffer;
  readonly next: Buffer;
}

const hex = "'[0-9a-f]{32}'";

/** The place of the pseudonyms that say who owns what. */
const ownersPlace = 'owners';

const placeOf = (table: Manifest, column: string): string => `${table.name}.${column}`;

const textColumns = ({ columns, history }: Manifest): string[] =>
  columns.filter(({ name, type }) => type === 'text' && !history?.hashes[name]).map(({ name }) => name);

/** Fills `held` with all that looks like a pseudonym in each column, alone or within a longer text. */
async function collectHeld(session: Session, { lake }: RunContext, tables: readonly Manifest[]): Promise<void> {
  await session.run(`CREATE TEMP TABLE held AS SELECT ${literal(ownersPlace)} AS place, ${bitsAsHex('id')} AS old
    FROM (SELECT thing AS id FROM remembered UNION SELECT owner FROM remembered)`);
  for (const table of tables) {
    await attachTable(session, lake, table, `_${table.name}`);
    for (const column of textColumns(table)) {
      await session.run(`INSERT INTO held SELECT DISTINCT ${literal(placeOf(table, column))}, unnest(regexp_extract_all(${identifier(column)}, ${hex}))
        FROM ${identifier(`_${table.name}`)} WHERE strlen(${identifier(column)}) >= 32`);
    }
  }
}

/** Fills `renamed` with the new pseudonym of each one in `held` whose value any table of bronze still has. */
async function matchInBronze(
  session: Session,
  { lake, pipeline }: RunContext,
  release: Release,
  keys: Keys,
): Promise<void> {
  await session.run('CREATE TEMP TABLE renamed (old VARCHAR PRIMARY KEY, new VARCHAR)');
  for (const silver of tablesIn(pipeline, 'silver')) {
    const values = silver.columns.flatMap(({ name, pseudonym }) => {
      if (!pseudonym) return [];
      const under = (key: Buffer): string => bitsAsHex(pseudonymBits(session, key, pseudonym.domain, 'value'));
      return { name: identifier(name), select: `${under(keys.old)} AS old, ${under(keys.next)}` };
    });
    for (const part of values.length > 0 ? (release.tables[silver.inputs[0] ?? '']?.parts ?? []) : []) {
      await withScratch(async (scratch) => {
        const reading = await openBronze({ ...session, scratch }, { lake, pipeline, run: release }, silver, part);
        for (const { name, select } of values) {
          await session.run(`INSERT OR IGNORE INTO renamed SELECT ${select}
            FROM (SELECT DISTINCT CAST(${name} AS VARCHAR) AS value FROM (${typedRows(silver, reading)})) WHERE old IN (SELECT old FROM held)`);
        }
      });
    }
  }
}

/**
 * A value that the source no longer has gets a pseudonym of its old pseudonym. That is done in the columns that hold any
 * known pseudonym, or have the name of a pseudonymised one. Others hold something else, such as a checksum.
 */
async function renameUnmatched(session: Session, { pipeline }: RunContext, next: Buffer): Promise<number> {
  const names = tablesIn(pipeline, 'silver').flatMap(({ columns }) => columns.filter(({ pseudonym }) => pseudonym));
  const named = ['NULL', ...names.map(({ name }) => literal(name))];
  const step = `INSERT INTO renamed SELECT old, ${bitsAsHex(pseudonymBits(session, next, retiredDomain, 'old'))}
    FROM (SELECT DISTINCT old FROM held ANTI JOIN renamed USING (old)
      WHERE place IN (SELECT place FROM held SEMI JOIN renamed USING (old)) OR split_part(place, '.', 2) IN (${named})
        OR place = ${literal(ownersPlace)})`;
  let total = 0;
  for (let added = -1; added !== 0; total += added) added = await session.run(step);
  return total;
}

/** Each value of a column that holds a pseudonym, with what it becomes. */
function newValues(table: string, column: string): string {
  const pieces = `SELECT value, unnest(texts) AS text, unnest(regexp_extract_all(value, ${hex})) AS old, unnest(range(len(texts))) AS place
    FROM (SELECT value, regexp_split_to_array(value, ${hex}) AS texts FROM (SELECT DISTINCT ${column} AS value FROM ${table} WHERE strlen(${column}) > 32))`;
  return `SELECT old AS value, new FROM renamed UNION ALL
    SELECT value, string_agg(concat(text, coalesce(new, old)), '' ORDER BY place) FROM (${pieces}) LEFT JOIN renamed USING (old) GROUP BY value`;
}

const renamedOwners = `SELECT place, CAST(things.new AS UUID) AS thing, reference, CAST(owners.new AS UUID) AS owner, part
  FROM remembered JOIN renamed AS things ON things.old = ${bitsAsHex('thing')}
  JOIN renamed AS owners ON owners.old = ${bitsAsHex('owner')}`;

async function rekey(
  session: Session,
  { lake, pipeline }: RunContext,
  old: Manifest,
  places: readonly string[],
): Promise<Manifest> {
  const { name, history } = old;
  const changed = textColumns(old).filter((column) => places.includes(placeOf(old, column)));
  const table = tablesIn(pipeline, 'gold').find((each) => each.name === name);
  // A history that the definition no longer has stops the run that follows.
  if (!history || !table || changed.length === 0) return old;
  const stored = identifier(`_${name}`);
  const joins = changed.map(identifier).map((column, index) => ({
    value: `coalesce(_new_${index}.new, stored.${column}) AS ${column}`,
    from: `LEFT JOIN (${newValues(stored, column)}) AS _new_${index} ON _new_${index}.value = stored.${column}`,
  }));
  const rows = `SELECT stored.* REPLACE (${joins.map(({ value }) => value)}) FROM ${stored} AS stored ${joins.map(({ from }) => from).join(' ')}`;
  const sort = historyOrder(pipeline, { ...table, columns: old.columns }, history);
  const layout = { ...table.layout, sort, partitions: old.partitions };
  const version = newId();
  const place = { lake, pipeline: pipeline.name, table: name, layer: old.layer };
  const folder = join(session.scratch, version);
  await writeLayout(session, layout, withHashesRemade(history, changed, rows), folder);
  const files = await storeFolder(place, version, folder, await digestFolder(session, folder));
  return { ...old, version, digest: fingerprint(old.digest, version), alias: undefined, files };
}

/** The release's tables with history, under the next key. `unmatched` counts the pseudonyms whose value bronze lacks. */
export function rekeyHistories(
  context: RunContext,
  release: Release,
  keys: Keys,
): Promise<{ versions: Record<string, Manifest>; unmatched: number }> {
  const tables = Object.values(release.tables).filter(({ history }) => history);
  return withSession(async (session) => {
    if (tables.length === 0) return { versions: {}, unmatched: 0 };
    const hasOwners = await readOwners(session, context, keys.old);
    await collectHeld(session, context, tables);
    await matchInBronze(session, context, release, keys);
    const unmatched = await renameUnmatched(session, context, keys.next);
    const rows = await session.rows('SELECT DISTINCT place FROM held SEMI JOIN renamed USING (old)');
    const places = rows.map(({ place }) => String(place));
    const versions: Record<string, Manifest> = {};
    for (const table of tables) versions[table.name] = await rekey(session, context, table, places);
    if (hasOwners) await writeOwners(session, context, keys.next, renamedOwners);
    return { versions, unmatched };
  });
}

// How easily people could be singled out in gold, by the columns that a model marks as quasi-identifiers.
import { type Session, withSession } from '../engine/duckdb.js';
import { hidingValues } from '../engine/errors.js';
import { attachTable } from '../engine/views.js';
import type { Lake } from '../lake/lake.js';
import type { Manifest } from '../lake/manifest.js';
import type { Release } from '../lake/releases.js';
import { type GoldTable, type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { identifier, identifiers } from '../pipeline/quote.js';
import { tablesWithPeople } from '../subject/links.js';

/** The same threshold as the report's. */
const smallestSafeGroup = 11;

export interface RiskEntry {
  readonly table: string;
  readonly columns: readonly string[];
  /** The column that tells people apart. `rows` when the table has none, and each row counts as a person. */
  readonly counted: string;
  readonly people: number;
  /** The people who are alone with some combination of the columns' values. Null when no column is marked. */
  readonly unique: number | null;
  /** Those who share some combination with fewer than 10 others. */
  readonly under11: number | null;
  /** `under11` over `people`, from 0 to 1. */
  readonly share: number | null;
}

/** Makes `people`: the pseudonyms of the subject's domain in the release's silver. */
async function collectPeople(session: Session, lake: Lake, pipeline: Pipeline, release: Release): Promise<void> {
  await session.run('CREATE TEMP TABLE people (person VARCHAR)');
  for (const { name, columns } of pipeline.subject ? tablesIn(pipeline, 'silver') : []) {
    const version = release.tables[name];
    for (const column of columns.filter(({ pseudonym }) => pseudonym?.domain === pipeline.subject?.domain)) {
      if (!version?.columns.some((each) => each.name === column.name)) continue;
      await attachTable(session, lake, version, 'silver');
      await session.run(
        `INSERT INTO people SELECT CAST(${identifier(column.name)} AS VARCHAR) FROM silver EXCEPT FROM people`,
      );
    }
  }
}

/** The column of `gold` that most often holds a person's pseudonym. The key's comes first: a child's before the mother's. */
async function personColumn(
  session: Session,
  { key, history }: GoldTable,
  version: Manifest,
): Promise<string | undefined> {
  const held: { name: string; rows: number; inKey: number }[] = [];
  for (const { name } of version.columns.filter(({ type }) => type === 'text')) {
    const rows = await session.count(`SELECT count(*) FROM gold WHERE ${identifier(name)} IN (FROM people)`);
    if (rows > 0) held.push({ name, rows, inKey: Number((history?.key ?? key).includes(name)) });
  }
  return held.toSorted((a, b) => b.inKey - a.inKey || b.rows - a.rows)[0]?.name;
}

async function measure(session: Session, table: GoldTable, version: Manifest): Promise<RiskEntry | undefined> {
  const columns = table.quasiIdentifiers.filter((name) => version.columns.some((column) => column.name === name));
  const person = await personColumn(session, table, version);
  if (!person && columns.length === 0) return undefined;
  // In a table about other people than the subject's, such as professionals, the key tells them apart.
  const identity = person ? [person] : (version.history?.key ?? table.key);
  const who = identity.length > 0 ? `row(${identifiers(identity)})` : 'row_number() OVER ()';
  // Among pseudonyms, a stand-in such as INCONNU is nobody.
  const isPseudonym = `regexp_full_match(CAST(${identifier(identity[0] ?? '')} AS VARCHAR), '[0-9a-f]{32}')`;
  const hasPseudonyms =
    identity.length === 1 && (await session.rows(`FROM gold WHERE ${isPseudonym} LIMIT 1`)).length > 0;
  const isPerson = hasPseudonyms ? isPseudonym : 'true';
  const group = columns.length > 0 ? identifiers(columns) : 'NULL';
  const [row] =
    await session.rows(`SELECT count(*) AS people, count(*) FILTER (_size = 1) AS alone, count(*) FILTER (_size < ${smallestSafeGroup}) AS few
    FROM (SELECT min(_size) AS _size FROM (SELECT _who, count(*) OVER (PARTITION BY ${group}) AS _size
      FROM (SELECT DISTINCT ${who} AS _who, ${group} FROM gold WHERE ${isPerson})) GROUP BY _who)`);
  const entry = { table: table.name, columns, counted: identity.join(', ') || 'rows', people: Number(row?.people) };
  if (columns.length === 0) return { ...entry, unique: null, under11: null, share: null };
  const under11 = Number(row?.few);
  const share = entry.people > 0 ? Math.round((under11 / entry.people) * 1e4) / 1e4 : 0;
  return { ...entry, unique: Number(row?.alone), under11, share };
}

/** One entry for each gold table of the release that holds the subject's pseudonyms or marks a quasi-identifier. */
export function riskOf(lake: Lake, pipeline: Pipeline, release: Release): Promise<RiskEntry[]> {
  const linked = pipeline.subject ? tablesWithPeople(pipeline) : new Set();
  const work = async (session: Session): Promise<RiskEntry[]> => {
    await collectPeople(session, lake, pipeline, release);
    const entries: (RiskEntry | undefined)[] = [];
    for (const table of tablesIn(pipeline, 'gold')) {
      const version = release.tables[table.name];
      if (!version || (!linked.has(table.name) && table.quasiIdentifiers.length === 0)) continue;
      await attachTable(session, lake, version, 'gold');
      entries.push(await measure(session, table, version));
    }
    return entries.filter((entry) => entry !== undefined);
  };
  return hidingValues('The inventory', () => withSession(work));
}

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { forDuckDb } from '../lib/engine/dialect.js';
import { withSession } from '../lib/engine/duckdb.js';
import { attachTable, castColumns } from '../lib/engine/views.js';
import { openLake } from '../lib/lake/lake.js';
import { type Manifest, versionFolder } from '../lib/lake/manifest.js';
import { chooseRelease } from '../lib/lake/releases.js';
import { loadPipeline } from '../lib/pipeline/load/index.js';
import { renderSql, resolveParameters } from '../lib/pipeline/parameters.js';
import { tablesIn } from '../lib/pipeline/pipeline.js';
import { identifier, pathLiteral } from '../lib/pipeline/quote.js';
import type { Answers } from './spark.js';

/** q1 to q9. Both engines are given this text. */
export function benchmarkQueries(): Record<string, string> {
  const queries = loadPipeline('chu').queries.filter(({ name }) => /^q\d$/.test(name));
  return Object.fromEntries(
    queries.map(({ name, sql, parameters }) => [name, renderSql(sql, parameters, resolveParameters(parameters))]),
  );
}

export async function releasedTables(lake: string, layer: 'silver' | 'gold'): Promise<Manifest[]> {
  const { tables } = await chooseRelease(await openLake(lake), 'chu');
  // The Spark job keeps no history, so those tables have no counterpart.
  const histories = tablesIn(loadPipeline('chu'), 'gold').flatMap(({ name, history }) => (history ? name : []));
  return Object.values(tables).filter((table) => table.layer === layer && !histories.includes(table.name));
}

export async function goldFolders(lake: string): Promise<Record<string, string>> {
  const tables = await releasedTables(lake, 'gold');
  return Object.fromEntries(
    tables.map(({ name, version }) => [name, join(lake, 'gold', versionFolder('chu', name, version))]),
  );
}

export function askDuckDb(lake: string, passes: number): Promise<Answers> {
  return withSession(async (session) => {
    for (const table of await releasedTables(lake, 'gold')) await attachTable(session, await openLake(lake), table);
    const [answers, queries]: [Answers, [string, string][]] = [{}, Object.entries(benchmarkQueries())];
    for (let pass = 0; pass < passes; pass += 1) {
      for (const [name, sql] of queries) {
        const start = performance.now();
        const rows = (await session.connection.runAndReadAll(forDuckDb(sql))).getRowsJson();
        answers[name] = { rows, seconds: [...(answers[name]?.seconds ?? []), (performance.now() - start) / 1000] };
      }
    }
    return answers;
  });
}

/** Names the queries whose rows differ. One engine's 12.50 is the other's 12.5. */
export function differentAnswers(ours: Answers, theirs: Answers): string[] {
  const plain = (cell: unknown) => (/^-?\d+(\.\d+)?$/.test(String(cell)) ? Number(cell).toPrecision(12) : cell);
  const text = (answers: Answers, name: string) => JSON.stringify(answers[name]?.rows.map((row) => row.map(plain)));
  return Object.keys(ours).filter((name) => text(ours, name) !== text(theirs, name));
}

/** Names the tables without history whose rows differ between two lakes. It trusts no digest of the lakes' own. */
export function differentLakes(lake: string, other: string): Promise<string[]> {
  const sumsOf = (location: string) =>
    withSession(async (session) => {
      const sums = new Map<string, string>();
      for (const table of [
        ...(await releasedTables(location, 'silver')),
        ...(await releasedTables(location, 'gold')),
      ]) {
        await attachTable(session, await openLake(location), table, 'stored');
        const sql = 'SELECT count(*), sum(md5_number_lower(CAST(stored AS VARCHAR))) FROM stored';
        sums.set(table.name, JSON.stringify(await session.rows(sql)));
      }
      return sums;
    });
  return Promise.all([sumsOf(lake), sumsOf(other)]).then(([ours, theirs]) =>
    [...theirs.keys()].filter((name) => ours.get(name) !== theirs.get(name)),
  );
}

/** Compares every silver and gold table with Spark's, row for row, and names what differs. */
export function differentTables(lake: string, sparkLake: string): Promise<string[]> {
  return withSession(async (session) => {
    const differences: string[] = [];
    for (const table of [...(await releasedTables(lake, 'silver')), ...(await releasedTables(lake, 'gold'))]) {
      const folder = join(sparkLake, table.layer, table.name);
      if (!existsSync(folder)) {
        differences.push(`${table.name} is missing`);
        continue;
      }
      const files = `FROM read_parquet(${pathLiteral(folder)} || '/**/*.parquet')`;
      const found = (await session.rows(`DESCRIBE ${files}`)).map((row) => String(row.column_name));
      const wanted = table.columns.map(({ name }) => name);
      const unmatched = [...found, ...wanted].filter((name) => !(found.includes(name) && wanted.includes(name)));
      if (unmatched.length > 0) {
        differences.push(`${table.name}: only one side has ${unmatched.join(', ')}`);
        continue;
      }
      await attachTable(session, await openLake(lake), table, 'ours');
      const theirs = castColumns(table.columns, files);
      const names = wanted.map(identifier);
      const sums = [
        ...names.map((name) => `sum(hash(${name})) AS ${name}`),
        `sum(hash(${names.join(', ')})) AS whole_rows`,
      ];
      const [left = {}, right = {}] = await session.rows(
        ['ours', `(${theirs})`]
          .map((rows) => `SELECT count(*) AS row_count, ${sums.join(', ')} FROM ${rows}`)
          .join(' UNION ALL '),
      );
      const unequal = Object.keys(left).filter((name) => left[name] !== right[name]);
      if (unequal.includes('row_count'))
        differences.push(`${table.name}: ${left.row_count} rows against ${right.row_count}`);
      else if (unequal.length > 0) differences.push(`${table.name}: ${unequal.join(', ')}`);
    }
    return differences;
  });
}

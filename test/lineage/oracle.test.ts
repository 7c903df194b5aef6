// The oracle knows nothing of lineage: it changes one input column in DuckDB, and sees which output columns change.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { forDuckDb } from '../../lib/engine/dialect.js';
import { type Session, withSession } from '../../lib/engine/duckdb.js';
import { lineageOf } from '../../lib/lineage/index.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { runs } from '../engine/values/fuzzing.js';
import { folderWith } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';
import { columns, definitionWith, namesOf, tables } from './tables.js';

/** Each makes the columns k, x and y out of two tables that have them. $1 and $2 stand for the tables. */
const steps = [
  'SELECT y AS k, k AS x, x + 1 AS y FROM $1',
  'SELECT k, CASE WHEN y > 1 THEN x END AS x, 0 AS y FROM $1 WHERE k <> 2',
  'SELECT l.k, r.x, l.y FROM $1 AS l JOIN $2 AS r ON l.x = r.y',
  'SELECT k, l.x, r.y FROM $1 AS l LEFT JOIN $2 AS r USING (k)',
  'SELECT k, l.x, r.y FROM $1 AS l RIGHT JOIN $2 AS r USING (k)',
  'SELECT k, r.k AS x, l.y FROM $1 AS l FULL JOIN $2 AS r USING (k)',
  'SELECT * FROM (SELECT k, x FROM $1) AS l NATURAL JOIN (SELECT k, y FROM $2) AS r',
  'SELECT r.* FROM $1 AS l, $2 AS r WHERE l.k = r.x',
  'SELECT * FROM $1 AS l ANTI JOIN $2 AS r ON l.k = r.y + 1',
  'SELECT * REPLACE (y AS x) FROM $1',
  'SELECT * EXCLUDE (y), 1 AS y FROM $1',
  'SELECT k, x, y FROM $1 AS t (y, k, x)',
  'SELECT k, x, y FROM $1 UNION ALL SELECT y, k, 1 FROM $2 UNION ALL SELECT 1, 2, x FROM $1',
  'SELECT k, 1 AS x, 1 AS y FROM (SELECT k, x FROM $1 UNION SELECT k, y FROM $2) AS u',
  'SELECT k, x, y FROM $1 UNION ALL BY NAME SELECT k AS y, x AS k FROM $2',
  'SELECT k, 1 AS x, 1 AS y FROM $1 EXCEPT SELECT x + 1, 1, 1 FROM $2',
  'SELECT k, 1 AS x, 1 AS y FROM $1 INTERSECT SELECT x, 1, 1 FROM $2',
  'SELECT k, 1 AS x, 1 AS y FROM (SELECT DISTINCT k, y FROM $1) AS d',
  'SELECT sum(x) AS k, count(*) AS x, 1 AS y FROM $1 GROUP BY k HAVING max(y) > 1',
  'SELECT 1 AS k, x, y FROM (SELECT k, count(*) FILTER (WHERE y > 1) AS x, min(x) AS y FROM $1 GROUP BY 1) AS g',
  'SELECT k % 2 AS k, max(y) AS x, count(*) AS y FROM $1 GROUP BY ALL',
  'SELECT k, sum(x) OVER (PARTITION BY y) AS x, rank() OVER w AS y FROM $1 WINDOW w AS (ORDER BY k)',
  'SELECT k, 1 AS x, 1 AS y FROM $1 QUALIFY rank() OVER (PARTITION BY x ORDER BY y) = 1',
  'SELECT k, 1 AS x, 1 AS y FROM (SELECT k, x AS z FROM $1 ORDER BY z, 1 LIMIT 3) AS top',
  'SELECT k, (SELECT max(r.x) FROM $2 AS r WHERE r.k = l.y) AS x, 1 AS y FROM $1 AS l',
  'SELECT k, x, 1 AS y FROM $1 AS l WHERE EXISTS (SELECT 1 FROM $2 AS r WHERE r.x = l.y AND k > 1)',
  'SELECT k, 1 AS x, 1 AS y FROM $1 WHERE x IN (SELECT y + 1 FROM $2)',
  'SELECT k, v AS x, n AS y FROM $1 CROSS JOIN UNNEST(ARRAY[x, y]) WITH ORDINALITY AS u (v, n)',
  'SELECT k, 1 AS x, 1 AS y FROM (SELECT k, unnest(range(abs(CAST(x AS integer)) % 3)) AS v FROM $1) AS u',
  'SELECT l.k, s.x, 1 AS y FROM $1 AS l, LATERAL (SELECT l.y + 1 AS x) AS s',
  'SELECT k, transform(ARRAY[x], e -> e + y)[1] AS x, y.abs() AS y FROM $1',
  'SELECT k, z + 1 AS x, s.f AS y FROM (SELECT k, x AS w, w + 1 AS z, {f: y} AS s FROM $1) AS t',
  'SELECT k, CAST(hash(t) % 5 AS integer) AS x, 1 AS y FROM $1 AS t',
  `WITH RECURSIVE r (k, x, y, n) AS (SELECT CAST(k AS bigint), CAST(x AS bigint), CAST(y AS bigint), 0 FROM $1
     UNION ALL SELECT x, y, k, n + 1 FROM r WHERE n < 2) SELECT k, 1 AS x, 1 AS y FROM r`,
];

const sqlOf = (chain: [string, number, number][]): string => {
  const names = tables.map((table) => `silver_${table}`);
  const ctes = chain.map(([step, left, right], index) => {
    const sql = step.replaceAll('$1', names.at(-1 - (left % 2))).replaceAll('$2', names[right % names.length]);
    names.push(`step${index}`);
    return `step${index} AS (${sql})`;
  });
  return `WITH ${ctes.join(',\n')} SELECT k, x, y FROM ${names.at(-1)}`;
};

/** The values of each output column, in no order, with one input column changed. */
async function valuesOf(session: Session, sql: string, changed?: string) {
  const inputs = tables.map((table) => {
    const value = (column: string) =>
      `CAST(hash(i || '${table} ${column} ${changed === `${table}.${column}`}') % 4 AS integer) AS ${column}`;
    return `silver_${table} AS (SELECT ${columns.map(value).join(', ')} FROM range(7) AS r (i))`;
  });
  const lists = columns.map((column) => `list_sort(list(${column})) AS ${column}`);
  const [row] = await session.rows(`WITH ${inputs.join(', ')} SELECT ${lists.join(', ')} FROM (${forDuckDb(sql)})`);
  return row;
}

test('every column that changes with an input lists it, in each kind of SQL and in random chains of them', async () => {
  const chain = fc.array(fc.tuple(fc.constantFrom(...steps), fc.nat(1), fc.nat(5)), { minLength: 2, maxLength: 3 });
  const models = [...steps.map((step) => sqlOf([[step, 1, 1]])), ...fc.sample(chain, runs(12)).map(sqlOf)];
  const lineage = await lineageOf(definitionWith(Object.fromEntries(models.map((sql, at) => [`m${at}`, sql]))));
  let changes = 0;
  await withSession(async (session) => {
    for (const [at, sql] of models.entries()) {
      const model = lineage.get(`m${at}`);
      // Listing everything would pass the oracle without following anything.
      expect(model.unfollowed, sql).toEqual([]);
      const before = await valuesOf(session, sql);
      for (const input of tables.flatMap((table) => columns.map((column) => `${table}.${column}`))) {
        const after = await valuesOf(session, sql, input);
        for (const { name, sources, filters } of model.columns) {
          if (JSON.stringify(after[name]) === JSON.stringify(before[name])) continue;
          changes += 1;
          expect(namesOf([...sources, ...filters, ...model.filters]), `${name} of ${sql}`).toContain(input);
        }
      }
    }
  });
  expect(changes).toBeGreaterThan(models.length * 3);
}, 400_000);

test('the same holds from a file to gold, through the rules and policies of silver', async () => {
  const folder = folderWith({
    'pipeline.yml': 'name: ward\nsources:\n  stays: { files: stays.csv }\n',
    'silver/stays.yml': `key: [id]
limits: { rejected: 1 }
where: site <> 'test'
columns:
  id: { policy: keep }
  site: { policy: drop }
  name: { policy: drop }
  staff: { policy: drop }
  badge: { policy: pseudonymise, domain: badge, unless: staff = 'yes' }
  zip: { policy: generalise, into: { name: area, sql: "substr(zip, 1, 2)" } }
  days: { type: integer, policy: drop }
  note: { policy: redact }
  unused: { type: date, unreadable: warn, policy: keep }
derived:
  initial: { sql: "substr(name, 1, 1)", policy: drop }
  label: { sql: "concat(initial, area)", policy: keep }
`,
    'gold/out.sql': 'SELECT badge AS a, label AS b, note AS c FROM silver_stays',
    'gold/out.yml': 'columns: { a: { type: text }, b: { type: text }, c: { type: text } }',
  });
  const first = { id: 1, site: 'a', name: 'table', staff: 'no', badge: 7, zip: 75001, days: 2, note: 'sur la table' };
  const second = { ...first, id: 2, badge: 8 };
  const other = { id: 2, site: 'test', name: 'zoe', staff: 'yes', badge: 9, zip: 13001, days: 'x', note: 'rien' };
  const goldWith = async (change = {}) => {
    const rows = [Object.keys(first), Object.values({ ...first, ...change }), Object.values(second)];
    const text = rows.map((row, at) => `${row.join(';')};${at ? '' : 'unused'}\n`).join('');
    const lake = lakeFor(folder, { files: folderWith({ 'stays.csv': text }), key: 'a1'.repeat(32) });
    await lake.publish();
    return lake.query('SELECT * FROM out');
  };
  const valuesAt = (rows, at: number) => String(rows.map((row) => Object.values(row)[at]).sort());
  const out = (await lineageOf(loadPipeline(folder))).get('out');
  const before = await goldWith();
  for (const [input, value] of Object.entries(other)) {
    const after = await goldWith({ [input]: value });
    const changed = out.columns.filter((_, at) => valuesAt(after, at) !== valuesAt(before, at));
    expect(changed, input).not.toEqual([]);
    for (const { sources, filters } of changed)
      expect(namesOf([...sources, ...filters, ...out.filters])).toContain(`stays.${input}`);
  }
  expect(out.columns.map(({ sources }) => namesOf(sources))).toEqual([
    ['stays.badge'],
    ['stays.name', 'stays.zip'],
    ['stays.note'],
  ]);
  // A badge that a spreadsheet has turned into 9E+34 rejects its row.
  expect(namesOf(out.filters)).toEqual(['stays.badge', 'stays.days', 'stays.id', 'stays.site']);
}, 200_000);

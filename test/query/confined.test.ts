import { cpSync, existsSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { explain } from '../../lib/bench/explain.js';
import { benchLake } from '../../lib/bench/local.js';
import { withConfinedSession } from '../../lib/engine/confined.js';
import { objectsOf } from '../../lib/engine/result.js';
import { openLake } from '../../lib/lake/lake.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { queryLake } from '../../lib/query/query.js';
import { renderReport } from '../../lib/report/index.js';
import { keyFingerprint } from '../../lib/silver/pseudonym.js';
import { filesUnder, folderWith, writeFiles } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';
import { smallDefinition, smallLake, visits } from '../support/small-pipeline.js';

const parquetUnder = (folder) => filesUnder(folder).filter((path) => path.endsWith('.parquet'));
let small;
let outside;

beforeAll(async () => {
  const files = folderWith({ 'visits.csv': visits('1;a;2019', '2;b;2020') });
  const lake = join(folderWith(), "l'été [2019]", 'lake');
  small = { ...lakeFor(folderWith(smallDefinition), { files, lake }), lake };
  small.query = (sql, request) => lakeFor(small.pipeline).query(sql, { lake, ...request });
  const newFile = async (rows, options) => {
    const before = existsSync(lake) ? parquetUnder(join(lake, 'gold')) : [];
    writeFiles(files, { 'visits.csv': visits(...rows) });
    await small.run(options);
    return parquetUnder(join(lake, 'gold')).find((path) => !before.includes(path));
  };
  const old = await newFile(['1;a;2019', '2;b;2020']);
  await newFile(['1;c;2019', '2;d;2020']);
  const draft = await newFile(['1;e;2019', '2;f;2020', '3;g;2020'], { draft: true });
  const other = lakeFor(
    folderWith({ ...smallDefinition, 'pipeline.yml': smallDefinition['pipeline.yml'].replace('small', 'other') }),
    { files, lake },
  );
  await other.publish();
  outside = {
    bronze: parquetUnder(join(lake, 'bronze'))[0],
    'an older release': old,
    'the draft': draft,
    'another pipeline': parquetUnder(join(lake, 'gold/other'))[0],
  };
});

const quoted = (path) => `'${path.replaceAll("'", "''")}'`;

test('a query reads silver and gold, in a folder whose name looks like a pattern', async () => {
  const sql = 'SELECT count(*) AS n FROM facts JOIN silver_visits USING (id)';
  expect([await small.query(sql), await small.query(sql, { draft: true })]).toEqual([[{ n: 2 }], [{ n: 3 }]]);
});

test.each(['bronze', 'an older release', 'the draft', 'another pipeline'])(
  'it cannot read %s by path',
  async (name) => {
    expect(existsSync(outside[name])).toBe(true);
    for (const from of [quoted(outside[name]), `read_parquet(${quoted(outside[name])})`])
      await expect(small.query(`SELECT * FROM facts, ${from}`)).rejects.toThrow(
        "only the pipeline's silver and gold tables",
      );
  },
);

test('it cannot read the key, nor call the pseudonym function that the run registered', async () => {
  const key = Buffer.from(readFileSync(`${small.lake}.key`, 'utf8').trim(), 'hex');
  await expect(small.query(`SELECT * FROM read_text(${quoted(`${small.lake}.key`)})`)).rejects.toThrow(
    'cannot call read_text',
  );
  await expect(small.query(`SELECT pseudonym_${keyFingerprint(key)}('person:a')`)).rejects.toThrow('does not exist');
});

test.each([
  ['SET enable_external_access = true', 'one SELECT'],
  ["ATTACH ':memory:' AS other", 'one SELECT'],
  ['SELECT 1; SELECT 2', 'one SELECT'],
  ['PRAGMA version', 'one SELECT'],
  ['EXPLAIN ANALYZE SELECT 1', 'one SELECT'],
  ['SELECT (SELECT 1 FROM "Enable_Logging" /* */ ())', 'cannot call enable_logging'],
  ["DESCRIBE SELECT * FROM query('SELECT 1')", 'cannot call query'],
  ['SELEC 1', 'syntax error'],
])('%s is refused as a wrong call', async (sql, message) => {
  await expect(small.query(sql)).rejects.toMatchObject({
    name: 'UsageError',
    message: expect.stringContaining(message),
  });
});

test('the instance itself refuses other files and new settings, whatever the statement', async () => {
  const target = join(folderWith(), 'out.csv');
  await withConfinedSession([], async (session) => {
    await expect(session.run(`COPY (SELECT 1) TO ${quoted(target)}`)).rejects.toThrow('Permission Error');
    await expect(session.run(`FROM read_blob(${quoted(outside.bronze)})`)).rejects.toThrow('Permission Error');
    await expect(session.run("SET allowed_directories = ['/']")).rejects.toThrow('locked');
  });
  expect(existsSync(target)).toBe(false);
});

test('queries on different versions can run side by side', async () => {
  const counts = [false, true, false, true].map((draft) => small.query('SELECT count(*) AS n FROM facts', { draft }));
  expect((await Promise.all(counts)).flat()).toEqual([{ n: 2 }, { n: 3 }, { n: 2 }, { n: 3 }]);
});

test('explain, bench and the report are confined too', async () => {
  const pipeline = loadPipeline(
    folderWith({
      ...smallDefinition,
      'queries/q.sql': `SELECT * FROM ${quoted(outside.bronze)}`,
      'queries/q.yml': 'description: Bronze.\nbenchmark: true',
    }),
  );
  const lake = await openLake(small.lake);
  for (const work of [
    () => explain({ lake }, pipeline, { name: 'q' }),
    () => benchLake(lake, pipeline),
    () => renderReport(lake, pipeline),
  ])
    await expect(work()).rejects.toThrow('cannot open a file');
});

test('SHOW TABLES and DESCRIBE answer, even while a model is unfinished', async () => {
  const unfinished = lakeFor(folderWith({ ...smallDefinition, 'gold/next.sql': 'SELECT FROM nowhere' }));
  const query = (sql) => unfinished.query(sql, { lake: small.lake });
  expect(await query('show tables;')).toEqual([{ name: 'facts' }, { name: 'silver_visits' }]);
  for (const sql of ['DESCRIBE facts', 'SHOW COLUMNS FROM "facts"']) {
    expect((await query(sql)).map((row) => `${row.column_name} ${row.column_type}`)).toEqual([
      'id INTEGER',
      'person VARCHAR',
      'year INTEGER',
    ]);
  }
  await expect(query('DESCRIBE bronze_visits')).rejects.toThrow('There is no table bronze_visits');
  expect(await query('SELECT count(*) AS n FROM facts')).toEqual([{ n: 2 }]);
});

test.each([
  ['missing', (path) => rmSync(path)],
  ['cut short', (path) => truncateSync(path, 40)],
])('a file that is %s is a fault of the lake, not of the query', async (_, damage) => {
  const lake = smallLake();
  await lake.publish();
  for (const path of parquetUnder(join(lake.lake, 'gold')).reverse()) {
    damage(path);
    await expect(lake.query('SELECT sum(id) FROM facts')).rejects.toMatchObject({
      name: 'DataError',
      message: expect.stringContaining('lakehouse verify'),
    });
  }
});

test('files that are downloaded, as from S3, can be read', async () => {
  const lake = await openLake(small.lake);
  const fetch = async (key, scratch) => {
    cpSync(lake.gold.locate(key), join(scratch, key));
    return join(scratch, key);
  };
  const remote = { ...lake, gold: { ...lake.gold, locate: (key) => `s3://gold/${key}`, fetch } };
  const rows = await queryLake(
    remote,
    loadPipeline(small.pipeline),
    { sql: 'SELECT sum(id) AS n FROM facts' },
    objectsOf,
  );
  expect(rows).toEqual([{ n: 3 }]);
});

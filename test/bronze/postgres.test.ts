import { expect, test } from 'vitest';
import { withSession } from '../../lib/engine/duckdb.js';
import { execute } from '../support/database.js';
import { lakeFor } from '../support/lake.js';
import { alterDatabase, column, lakeOver, pipelineOver, roleWith } from './postgres-lake.js';

test('dates and instants are the same under any time zone and DateStyle of the server', async () => {
  const lake = await lakeOver(
    "CREATE TABLE t (day date, at timestamptz); INSERT INTO t VALUES ('2019-04-06', '2019-04-06 23:30:00+02')",
    { t: { day: 'date', at: 'timestamp' } },
  );
  await alterDatabase(lake.postgres, "DateStyle = 'SQL, DMY'", "TimeZone = 'Pacific/Kiritimati'");
  await lake.publish();
  expect(await lake.query('SELECT * FROM silver_t')).toEqual([{ day: '2019-04-06', at: '2019-04-06 21:30:00' }]);
});

test('wide numbers come through exactly, and infinity is rejected', async () => {
  const lake = await lakeOver(
    `CREATE TABLE t (n numeric(38,9), big bigint, day date, x float8); INSERT INTO t VALUES
      (12345678901234567890123456789.123456789, 9007199254740993, '2019-01-01', 0.1::float8 + 0.2), (1.234, 1, '2019-01-02', 1e-20),
      (1, 1, 'infinity', 1), ('NaN', 1, '2019-01-01', 1), (1, 1, '0044-03-15 BC', 1)`,
    { t: { n: 'decimal(38,9)', big: 'bigint', day: 'date', x: 'double' } },
  );
  const { findings } = await lake.publish();
  expect(await lake.query('SELECT n, big, x FROM silver_t ORDER BY day')).toEqual([
    { n: '12345678901234567890123456789.123456789', big: '9007199254740993', x: 0.30000000000000004 },
    { n: 1.234, big: 1, x: 1e-20 },
  ]);
  expect(findings.map(({ rule, rows }) => [rule, rows])).toEqual([
    ['n_unreadable', 1],
    ['day_unreadable', 2],
  ]);
});

test('NULL, an empty text and awkward texts reach bronze as they are, from a LATIN1 database too', async () => {
  const texts = [null, '', 'é,"a"\r\nb', '\\.', '\\N', ' ', '\b\t\v\f\x01\\', 'N', `${'long '.repeat(2 ** 20)}\\t`];
  const lake = await lakeOver(
    'CREATE TABLE t (v text)',
    { t: { v: 'text' } },
    { database: "ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0" },
  );
  await execute(lake.postgres, 'INSERT INTO t SELECT unnest($1::text[])', [texts]);
  await lake.publish();
  const bronze = `SELECT v FROM read_parquet('${lake.lake}/bronze/db/bronze_t/*/*.parquet')`;
  expect(await withSession((session) => session.rows(bronze))).toEqual(texts.map((v) => ({ v })));
});

test('a new column is reported; a changed type or a dropped column stops the run and says what to edit', async () => {
  const lake = await lakeOver("CREATE TABLE t (id int, v text); INSERT INTO t VALUES (1, 'a')", {
    t: { id: 'integer', v: 'text' },
  });
  await execute(lake.postgres, 'ALTER TABLE t ADD "V" text, ADD source_table text');
  expect((await lake.publish()).notes).toEqual([
    { table: 'bronze_t', message: expect.stringContaining('t: V, source_table: not listed') },
  ]);
  await execute(lake.postgres, 'ALTER TABLE t ALTER id TYPE text');
  expect((await lake.run()).error).toMatch(
    /has id as text, not integer: change that column's type, or add source_type: text, in .*silver\/t\.yml/,
  );
  await execute(lake.postgres, 'ALTER TABLE t DROP id');
  expect((await lake.run()).error).toMatch(/has no column id \(it has v, V, source_table\).*silver\/t\.yml/);
  expect(await lake.query('SELECT * FROM silver_t')).toEqual([{ id: 1, v: 'a' }]);
});

test("a view computes what psql shows, under the database's time zone and DateStyle", async () => {
  const lake = await lakeOver(
    `CREATE TABLE t AS SELECT timestamptz '2020-01-01 00:30+01' AS at, '04/06/19' AS typed;
     CREATE VIEW v AS SELECT at, at::date AS day, typed::date, at::date::text AS shown, (at - '2019-12-31 00:30+01')::text AS stay FROM t`,
    { v: { at: { type: 'date', source_type: 'timestamp' }, day: 'date', typed: 'date', shown: 'text', stay: 'text' } },
  );
  await alterDatabase(lake.postgres, "DateStyle = 'SQL, DMY'", "TimeZone = 'Europe/Paris'");
  await lake.publish();
  expect(await lake.query('FROM silver_v')).toEqual([
    { at: '2020-01-01', day: '2020-01-01', typed: '2019-06-04', shown: '01/01/2020', stay: '1 day' },
  ]);
});

test('names that differ by letter case, or that bronze uses itself, are columns of their own', async () => {
  const names = ['Nom', 'nom', 'NOM', 'nom_', 'source_system', '_line', 'file_row_number', 'bronze'];
  const lake = await lakeOver(`CREATE TABLE t AS SELECT ${names.map((name) => `'is ${name}' AS "${name}"`)}`, {
    t: {
      ...Object.fromEntries(names.map((from, index) => [`c${index}`, { from }])),
      renamed: { from: ['gone', 'NOM'] },
      absent: { from: 'nom__', optional: true },
    },
  });
  await lake.publish();
  expect(Object.values((await lake.query('FROM silver_t'))[0])).toEqual([
    ...names.map((name) => `is ${name}`),
    'is NOM',
    null,
  ]);
});

test('a role that may read some columns extracts those, and the run says which it could not read', async () => {
  const lake = await lakeOver("CREATE TABLE t AS SELECT 1 AS id, 'a' AS nir, 'b' AS nom, 'F' AS sexe", {
    t: { id: 'integer', nir: { policy: 'drop' }, sexe: 'text' },
  });
  const postgres = await roleWith(lake.postgres, 'SELECT (id) ON t');
  expect((await lake.run({ postgres })).error).toMatch(/^The table t has sexe, which the role may not read: [^\n]*$/);
  await execute(lake.postgres, 'GRANT SELECT (sexe) ON t TO PUBLIC');
  expect((await lake.publish({ postgres })).notes).toEqual([
    { table: 'bronze_t', message: 't: nir, nom: not readable by the role, so not extracted' },
  ]);
  expect(await lake.query('FROM silver_t')).toEqual([{ id: 1, sexe: 'F' }]);
});

test('every mismatch between the database and the definition comes in one message', async () => {
  const id = { id: 'integer' };
  const lake = await lakeOver(
    `CREATE SCHEMA ehr; CREATE TABLE ehr.elsewhere (id int); CREATE TABLE "Cased" (id int); CREATE TABLE closed (id int);
     CREATE TABLE changed (id text); CREATE TABLE filtered (id int); ALTER TABLE filtered ENABLE ROW LEVEL SECURITY;
     CREATE MATERIALIZED VIEW empty AS SELECT 1 AS id WITH NO DATA`,
    { absent: id, cased: id, elsewhere: id, closed: id, changed: { ...id, gone: 'text' }, filtered: id, empty: id },
  );
  const { error } = await lake.run({ postgres: await roleWith(lake.postgres, 'SELECT ON changed, filtered, empty') });
  expect(error.split('\n')).toEqual(
    [
      /no table absent .*Correct or remove it/,
      /no table cased .*Did you mean { schema: public, table: Cased }/,
      /no table elsewhere on the role's search path.*{ schema: ehr, table: elsewhere }/,
      /closed may not be read by the role: grant it SELECT/,
      /changed has id as text, not integer/,
      /changed has no column gone/,
      /filtered has row-level security/,
      /empty is not populated/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('a table may be named with its schema', async () => {
  const sql = 'CREATE SCHEMA ehr; CREATE TABLE ehr.visits AS SELECT 1 AS id';
  const lake = await lakeOver(sql, { t: { id: 'integer' } }, { source: { table: 'ehr.visits' } });
  expect((await lake.publish()).tables.silver_t.written).toBe(1);
});

test('an SQL_ASCII database is read as far as it is UTF-8, and the rest in the encoding that the source gives', async () => {
  const sql = `CREATE TABLE t (id int, ville text);
    INSERT INTO t VALUES (1, 'Sète'), (2, convert_from('\\x4ee96d657380', 'SQL_ASCII'))`;
  const { postgres, publish } = await lakeOver(
    sql,
    { t: { id: 'integer' } },
    { database: "ENCODING 'SQL_ASCII' TEMPLATE template0" },
  );
  expect((await publish()).tables.silver_t.written).toBe(2);
  const reading = (source) => lakeFor(pipelineOver({ t: { id: 'integer', ville: 'text' } }, { source }), { postgres });
  expect((await reading({}).run()).error).toMatch(
    /The table t has text that is not UTF-8 in ville.*encoding: windows-1252/,
  );
  const told = reading({ encoding: 'windows-1252' });
  await told.publish();
  expect(await column(told, 'SELECT ville FROM silver_t ORDER BY id')).toEqual(['Sète', 'Némes€']);
});

test("a standby's conflict is explained with its remedy", async () => {
  const lake = await lakeOver(
    `CREATE FUNCTION cancelled() RETURNS int LANGUAGE plpgsql AS $$ BEGIN
       RAISE 'canceling statement due to conflict with recovery' USING ERRCODE = '40001'; END $$;
     CREATE VIEW v AS SELECT cancelled() AS id`,
    { v: { id: 'integer' } },
  );
  expect((await lake.run()).error).toMatch(/refused to read v: .*conflict with recovery.*hot_standby_feedback/);
});

// Random tables, server settings and concurrent work, for the property that silver equals the database at one instant.
import fc from 'fast-check';
import { identifier, literal } from '../../lib/pipeline/quote.js';

const oneOf = fc.constantFrom;
const instant = fc
  .date({ min: new Date('1890-01-01'), max: new Date('2036-01-01'), noInvalidDate: true })
  .map((at) => at.toISOString());
const instants = fc.oneof(
  instant,
  oneOf('2019-12-31T23:30:00Z', '2019-10-27T00:30:00Z', '2019-10-27T01:30:00Z', '1900-01-01T00:00:00Z'),
);
const decimal = (whole, scale) =>
  fc
    .oneof(oneOf(1250n, 1000n, -1n), fc.bigInt(1n - 10n ** BigInt(whole + scale), 10n ** BigInt(whole + scale) - 1n))
    .map((digits) => `${digits}e-${scale}`);
const words = fc
  .array(oneOf('a', 'é', '\t', '\n', '\\', '\\N', '"', "'", ' ', '1,250', 'NULL', '04/06/19'), { maxLength: 4 })
  .map((parts) => `<${parts.join('')}>`);

/** As the database writes the value. */
const shown = (name) => `CASE WHEN ${name}::text IS NOT NULL THEN format('%s', ${name}) END`;
const day = (name) => `to_char(${name}, 'YYYY-MM-DD')`;
const moment = (name) => `regexp_replace(to_char(${name}, 'YYYY-MM-DD HH24:MI:SS.US'), '\\.?0*$', '')`;

/** A type of PostgreSQL; the silver column that reads it; its values; and SQL for the text that silver should give. */
const types = [
  ['smallint', { type: 'integer' }, fc.integer({ min: -32768, max: 32767 })],
  ['bigint', { type: 'bigint' }, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ['numeric(10,3)', { type: 'decimal(10,3)' }, decimal(7, 3)],
  ['numeric(38,9)', { type: 'decimal(38,9)' }, decimal(29, 9)],
  ['amount', { type: 'decimal(8,2)' }, decimal(6, 2)],
  [
    'numeric(10,3)',
    { type: 'integer', source_type: 'number', unreadable: 'warn' },
    decimal(7, 3),
    (name) => `CASE WHEN ${name} % 1 = 0 THEN ${name}::int::text END`,
  ],
  ['float8', { type: 'double' }, fc.double({ noNaN: true, noDefaultInfinity: true })],
  [
    'float4',
    { type: 'bigint', source_type: 'any' },
    oneOf(4500000, 1000, -20000000),
    (name) => `${name}::bigint::text`,
  ],
  ['boolean', { type: 'boolean' }, fc.boolean(), (name) => `${name}::text`],
  ['date', { type: 'date', unreadable: 'warn' }, fc.oneof(instants, oneOf('infinity')), day],
  ['timestamp', { type: 'timestamp' }, instants, moment],
  ['timestamptz', { type: 'timestamp' }, instants, (name, zone) => moment(`(${name} AT TIME ZONE ${literal(zone)})`)],
  ['timestamptz', { type: 'date', source_type: 'timestamp' }, instants, (name) => day(`${name}::date`)],
  ['time(0)', { type: 'time' }, instant.map((at) => at.slice(11, 19))],
  ['text', {}, words],
  ['char(30)', {}, words, (name) => `${name}::text`],
  ['mood', {}, oneOf('calm', 'très bien')],
  ['uuid', {}, fc.uuid()],
  ['jsonb', {}, words.map((text) => JSON.stringify({ text }))],
  ['int[]', {}, oneOf('{}', '{1,NULL}', '{{1},{2}}')],
  ['bytea', {}, oneOf('\\x', '\\x00ff09'), (name) => `'\\x' || encode(${name}, 'hex')`],
  ['money', {}, decimal(6, 2).map(Number)],
  ['inet', {}, oneOf('10.0.0.1', '::1/64')],
].map(([sql, silver, values, expected = shown]) =>
  fc
    .array(fc.option(values.map(String)), { minLength: 1, maxLength: 6 })
    .map((texts) => ({ sql, silver, texts, expected })),
);

const names = [
  'nom',
  'Nom',
  'NOM',
  'nom_',
  'é É',
  'a"b',
  "l'a",
  'a.b',
  '$1',
  'select',
  'source_system',
  '_line',
  '_rule',
  'rowid',
  'filename',
  'file_row_number',
  'bronze',
  'x'.repeat(63),
];

const table = fc.record({
  shape: oneOf('plain', 'partitioned', 'inherited', 'view'),
  name: oneOf('t', 'Séjour', 'a"b.c', 't, pages 0-1'),
  rows: oneOf(0, 5, 400),
  columns: fc.uniqueArray(fc.record({ name: oneOf(...names), type: fc.oneof(...types) }), {
    minLength: 2,
    maxLength: 8,
    selector: ({ name }) => name,
  }),
});

/** The values of the row `id`, or of the one `shift` places further. */
const valuesOf = ({ columns }, shift = 0) =>
  columns.map(
    ({ type }) =>
      `(ARRAY[${type.texts.map(literal)}]::text[])[1 + (id + ${shift}) % ${type.texts.length}]::${type.sql}`,
  );

/** The SQL of one table, which has a schema of its own and an `id`. */
export function statementsFor(each, index) {
  const source = `s${index}.${identifier(each.name)}`;
  const stored = each.shape === 'view' ? `s${index}.stored` : source;
  const leaf = ['partitioned', 'inherited'].includes(each.shape) ? `s${index}.leaf` : stored;
  const columns = each.columns.map(({ name }) => identifier(name));
  const insert = (into, from, to) =>
    `INSERT INTO ${into} SELECT id, ${valuesOf(each)} FROM generate_series(${from}, ${to}) id`;
  const rest = {
    plain: '',
    partitioned: `PARTITION BY RANGE (id); CREATE TABLE s${index}.low PARTITION OF ${stored} FOR VALUES FROM (0) TO (300);
      CREATE TABLE ${leaf} PARTITION OF ${stored} FOR VALUES FROM (300) TO (100000)`,
    inherited: `; CREATE TABLE ${leaf} () INHERITS (${stored})`,
    view: `; CREATE VIEW ${source} AS TABLE ${stored}`,
  }[each.shape];
  return {
    create: `CREATE SCHEMA s${index}; CREATE TABLE ${stored} (id int, ${each.columns.map(({ type }, at) => `${columns[at]} ${type.sql}`)}) ${rest};
      ${insert(stored, 1, each.rows)}`,
    expected: (zone) =>
      `SELECT id::text, ${each.columns.map(({ type }, at) => type.expected(columns[at], zone))} FROM ${source}`,
    changes: {
      insert: (step) => insert(leaf, 300, 300 + 40 * step),
      update: (step) => `UPDATE ${stored} SET (${columns}) = (${valuesOf(each, step)}) WHERE id % 7 = ${step % 7}`,
      delete: (step) => `DELETE FROM ${stored} WHERE id % 5 = ${step % 5}`,
      reload: (step) => `TRUNCATE ${leaf}; SELECT pg_sleep(0.03); ${insert(leaf, 400, 400 + step)}`,
      addColumn: (step) =>
        `ALTER TABLE ${stored} ADD added_${step} float8 DEFAULT random(); ALTER TABLE ${stored} DROP added_${step}`,
      attach: (step) => {
        const [from, added] = [100000 * (step + 1), `s${index}.added_${step}`];
        const attach = {
          partitioned: `${stored} ATTACH PARTITION ${added} FOR VALUES FROM (${from}) TO (${from + 9})`,
          inherited: `${added} INHERIT ${stored}`,
        }[each.shape];
        return `CREATE TABLE ${added} (LIKE ${stored}); ${insert(added, from, from + 2)}; ${attach ? `ALTER TABLE ${attach}` : ''}`;
      },
    },
  };
}

export const scenario = fc.record({
  encoding: oneOf('UTF8', 'LATIN1', 'SQL_ASCII'),
  settings: fc.record({
    TimeZone: oneOf('Europe/Paris', 'UTC', 'America/St_Johns', 'Pacific/Kiritimati', 'Asia/Kathmandu'),
    DateStyle: oneOf('SQL, DMY', 'ISO, MDY', 'German', 'Postgres, YMD'),
    extra_float_digits: oneOf(1, -3),
    bytea_output: oneOf('hex', 'escape'),
    default_transaction_isolation: oneOf('read committed', 'serializable'),
    search_path: oneOf('public', 's0'),
  }),
  timeZone: oneOf(undefined, 'Europe/Paris', 'America/New_York'),
  tables: fc.array(table, { minLength: 1, maxLength: 3 }),
  work: fc.array(
    fc.record({
      table: fc.nat(2),
      change: oneOf('insert', 'update', 'delete', 'reload', 'addColumn', 'attach'),
      pause: fc.nat(120),
    }),
    { minLength: 4, maxLength: 10 },
  ),
});

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { forDuckDb } from '../../lib/engine/dialect.js';
import { withSession } from '../../lib/engine/duckdb.js';
import { isCall, tokenise } from '../../lib/pipeline/sql/tokens.js';
import { checkSql, typedTables } from '../../lib/validate/athena/index.js';
import { provedFunctions } from '../../lib/validate/athena/signatures.js';
import { corpus, corpusColumns, corpusTable, recordedAnswers } from '../support/dialect-corpus.js';

const recorded = recordedAnswers();
const tables = typedTables([{ name: 't', columns: corpusColumns }]);

const kindOf = (type) =>
  type
    .toLowerCase()
    .replace(/^(tiny|small|big|huge)int$/, 'integer')
    .replace(/^(decimal|timestamp)[(_].*/, '$1');

/** Without what depends only on how a client prints a value: trailing zeros, and the last digits of a double. */
function plainValue(value, kind) {
  if (value === null) return null;
  if (kind === 'double') return Number(Number(value).toPrecision(12)) + 0;
  return /^(decimal|time)/.test(kind) ? String(value).replace(/\.0*$|(\.\d*?)0+$/, '$1') : String(value);
}

function comparable({ types, rows, error }) {
  if (error) return 'error';
  const kinds = types.map(kindOf);
  // DuckDB gives no type to an expression that is always NULL.
  const known = kinds.map((kind, at) => (rows.some((row) => row[at] !== null) ? kind : null));
  return { kinds: known, rows: rows.map((row) => row.map((value, at) => plainValue(value, kinds[at]))) };
}

async function duckDbAnswer(session, sql) {
  try {
    const result = await session.connection.runAndReadAll(forDuckDb(sql));
    return { types: result.columnTypes().map(String), rows: result.getRows() };
  } catch (error) {
    return { error: error.message };
  }
}

const withTable = (work) =>
  withSession(async (session) => {
    await session.run(`CREATE TEMP TABLE t AS ${corpusTable}`);
    return work(session);
  });

const marked = (...marks) => corpus.filter(({ mark }) => marks.includes(mark));

test("each unmarked line of the corpus gives Trino's values and kinds of type, or fails as it does", () =>
  withTable(async (session) => {
    expect([...recorded.keys()]).toEqual(corpus.map(({ text }) => text));
    for (const { text, sql } of marked('')) {
      const answer = await duckDbAnswer(session, sql);
      expect.soft(comparable(answer), `${text} ${answer.error ?? ''}`).toEqual(comparable(recorded.get(text)));
    }
  }));

test('the lines marked as warned of have a warning, and the unmarked ones have none', () => {
  for (const { text, sql, mark } of marked('', '!')) {
    const findings = checkSql(sql, tables, true);
    expect.soft(findings.length > 0, `${text} ${findings[0]?.message ?? ''}`).toBe(mark === '!');
  }
});

test('SQL that is warned of still runs on DuckDB, except a cast that would round a text', () =>
  withTable(async (session) => {
    const failing = [];
    for (const { text, sql } of marked('!')) if ((await duckDbAnswer(session, sql)).error) failing.push(text);
    expect(failing).toEqual(["CAST('12.7' AS INTEGER)"]);
  }));

test('the documented limits are still limits, and what DuckDB lacks is an error', () =>
  withTable(async (session) => {
    for (const { text, sql, mark } of marked('?', '~')) {
      const answer = comparable(await duckDbAnswer(session, sql));
      expect.soft(answer, text).not.toEqual(comparable(recorded.get(text)));
      expect.soft(answer === 'error', text).toBe(mark === '?');
    }
  }));

test('every function that passes without a warning has an answer in the corpus', () => {
  const answered = marked('').filter(({ text }) => !recorded.get(text).error);
  const called = answered.flatMap(({ sql }) => tokenise(sql).filter((_, at, tokens) => isCall(tokens, at)));
  expect([...provedFunctions.keys()].filter((name) => !called.some((token) => token.name === name))).toEqual([]);
});

test('a translation keeps each line at its number, and names a result column as it is written', async () => {
  const sql = 'SELECT CAST(\n  f -- a double\n  AS INTEGER\n),\ngreatest(s,\ncode), floor(i) AS k\nFROM t';
  const lines = forDuckDb(sql).split('\n');
  expect([lines[1], lines[5], lines[6]]).toEqual([
    expect.stringMatching(/^f\b/),
    expect.stringMatching(/^code/),
    'FROM t',
  ]);
  const [row] = await withTable((session) =>
    session.rows(forDuckDb('SELECT floor(i), max_by(i, id) AS k FROM t GROUP BY i')),
  );
  expect(Object.keys(row)).toEqual(['floor(i)', 'k']);
});

test('translated calls nested 40 deep are planned without copying their arguments 2^40 times', async () => {
  const sql = `SELECT ${'greatest(floor('.repeat(20)}f${'), 1)'.repeat(20)} AS v FROM t WHERE id = 1`;
  expect(await withTable((session) => session.rows(forDuckDb(sql)))).toEqual([{ v: 2 }]);
});

test('SQL that is nested past the limit is refused by name', () => {
  expect(() => forDuckDb(`SELECT ${'('.repeat(5000)}1${')'.repeat(5000)}`)).toThrow('nested too deeply');
  expect(() => forDuckDb(`SELECT 1${' + 1'.repeat(5000)}`)).toThrow('nested too deeply');
});

test('the manual lists every proved function', () => {
  const [, listed] = readFileSync('docs/sql.md', 'utf8').split('### Functions');
  expect([...provedFunctions.keys()].filter((name) => !listed.includes(`\`${name}\``))).toEqual([]);
});

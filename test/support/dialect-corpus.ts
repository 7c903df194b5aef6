// The corpus of Athena's SQL, the table that it reads, and Trino's recorded answers.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { sqlType } from '../../lib/pipeline/column-type.js';
import { literal } from '../../lib/pipeline/quote.js';

const values = {
  id: ['integer', 1, 2, 3, 4, 5, 6, 7, 8],
  g: ['text', 'a', 'a', 'b', 'b', 'b', 'c', 'a', null],
  i: ['integer', 45, -7, 0, 105, null, -45, 18, null],
  j: ['integer', 2, 3, 0, -2, 1, null, 7, null],
  b: ['bigint', '9007199254740993', -1234567, 0, 1000, 5, null, 12, null],
  f: ['double', 2.5, -2.5, 0, 1.005, 0.125, 41.75, null, null],
  m: ['decimal(10,2)', 12.55, -1.25, 0, 2.5, 1999.99, null, 0.05, null],
  ok: ['boolean', true, false, true, null, false, true, true, null],
  s: ['text', 'Hélène', 'Jean-Éric d’Arc', '', '  le Gall\t', 'éa_1', 'ZOÉ-', 'hello', null],
  code: ['text', '75012', '2A004', '01000', '97411', '7', null, '00700', null],
  n: ['text', '12.7', '42', ' 7 ', '-3', '1e3', 'abc', '1', null],
  w: [
    'text',
    '2019-06-04',
    '04/06/2019',
    '2019-06-04 10:20:30',
    '2019-06-04T10:20:30',
    '2019/06/04',
    '2019-02-30',
    '',
    null,
  ],
  d: ['date', '2019-08-04', '2020-01-31', '2020-02-29', '2018-12-31', '2021-01-03', '2019-03-31', '2000-06-15', null],
  e: ['date', '2019-08-03', '2020-02-29', '2021-02-28', '2019-06-30', '2020-01-04', '2019-02-28', '2001-06-14', null],
  ts: [
    'timestamp',
    ...['2019-07-01 23:30:00', '2020-01-31 00:00:00', '2019-12-31 23:59:59.999', '2019-03-31 01:30:00'],
    ...['2019-10-27 12:05:09.25', '1969-07-20 20:17:40', null, null],
  ],
};

export const corpusColumns = Object.entries(values).map(([name, [type]]) => ({ name, type }));

const rows = values.id.slice(1).map((_, row) => {
  const cells = Object.values(values).map(
    ([type, ...column]) => `CAST(${literal(column[row] === null ? null : String(column[row]))} AS ${sqlType(type)})`,
  );
  return `(${cells.join(', ')})`;
});

/** The rows of the table t, in SQL that both engines run. */
export const corpusTable = `SELECT * FROM (VALUES ${rows.join(', ')}) AS v (${Object.keys(values).join(', ')})`;

const path = (name) => fileURLToPath(new URL(`../engine/dialect/${name}`, import.meta.url));

export const corpus = readFileSync(path('corpus.txt'), 'utf8')
  .split('\n')
  .filter((line) => line !== '' && !line.startsWith('#'))
  .map((line) => {
    const [, mark = '', text] = /^(?:([!?~]) )?(.*)/.exec(line);
    return { text, mark, sql: /^\(?SELECT /.test(text) ? text : `SELECT ${text} FROM t ORDER BY id` };
  });

/** One JSON array a line: a line of the corpus, then Trino's types and rows, or the name of its error. */
export const recordPath = path('trino-answers.jsonl');

export function recordedAnswers() {
  const lines = readFileSync(recordPath, 'utf8').trim().split('\n');
  return new Map(lines.map((line) => JSON.parse(line)).map(([text, answer]) => [text, answer]));
}

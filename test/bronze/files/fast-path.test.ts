import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Stage } from '../../../lib/bronze/files/stage.js';
import { tableInOrder } from '../../../lib/bronze/files/table.js';
import { Cursor, walk } from '../../../lib/bronze/files/text/cursor.js';
import { delimitedVisitor } from '../../../lib/bronze/files/text/delimited.js';
import { utf8Lines } from '../../../lib/bronze/files/text/encoding.js';
import { fastPathFor } from '../../../lib/bronze/files/text/fast-path.js';
import { fixedVisitor } from '../../../lib/bronze/files/text/fixed.js';
import { ParquetFile } from '../../../lib/bronze/parquet/file.js';
import { runs } from '../../engine/values/fuzzing.js';
import { folderWith } from '../../support/folders.js';
import { layoutOf, people } from './reading.js';

let files = 0;

/** The rows and the rejects as Parquet, or the refusal; and how many rows had to be examined. */
async function staged(folder, chunks, table, quick) {
  const open = () => {
    const fields = ['line', 'a', 'b'].map((name) => ({ name, holds: name === 'line' ? 'line' : 'text' }));
    return new ParquetFile(join(folder, `${++files}.parquet`), fields);
  };
  const stage = new Stage(open(), [1, 0], open);
  const cursor = new Cursor(table.dialect);
  const visit = (table.layout.kind === 'fixed' ? fixedVisitor : delimitedVisitor)(cursor, table, stage, people);
  let examined = 0;
  const counted = () => {
    examined += 1;
    visit();
  };
  const fastPath = quick ? fastPathFor(cursor, table, stage, undefined) : undefined;
  const refusal = await walk(cursor, utf8Lines(Readable.from(chunks), undefined), counted, fastPath).catch(String);
  const stored = [];
  for (const file of stage.rejects ? [stage.rows, stage.rejects] : [stage.rows]) {
    await file.finish();
    file.close();
    stored.push(readFileSync(file.path, 'latin1'));
  }
  return { result: refusal ?? stored, examined };
}

const textOf = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' });
const plain = textOf([...'aab1 é'], 20);
const field = fc.oneof(
  { arbitrary: plain, weight: 5 },
  plain.map((text) => `"${text}"`),
  fc.constantFrom('', '""', 'Ville', '"NOM"', 'nom de ville', '\uFEFFa', '\x1a'),
  textOf([...'a;;""\n\r\t \0»\\'], 4),
  textOf(['a', '\\', '\\"', '""'], 4).map((text) => `"${text}"`),
);
const textWith = (delimiter) =>
  fc
    .array(
      fc.tuple(
        field,
        field,
        fc.constantFrom('', '', '', delimiter, `${delimiter}x`),
        fc.constantFrom('\n', '\r\n', '\r'),
      ),
    )
    .map((rows) => rows.map(([a, b, more, end]) => a + delimiter + b + more + end).join(''));

const delimited = fc
  .record({
    dialect: fc.record({
      delimiter: fc.constantFrom(';', '\t', ' '),
      quoting: fc.boolean(),
      backslashes: fc.boolean(),
    }),
    header: fc.constantFrom(undefined, { line: 1, cells: ['nom', 'ville'] }, { line: 3, cells: ['nom', 'ville'] }),
    width: fc.constantFrom(2, 2, 3),
  })
  .map((form) => ({ ...tableInOrder(people, layoutOf(['nom', 'ville'])), ...form }));
const positions = [
  { name: 'a', position: [1, 4] },
  { name: 'b', position: [5, 22] },
];
const fixed = fc.constant({ ...tableInOrder(people, layoutOf(positions, 'fixed')), dialect: { quoting: false } });

it('the fast path stores what examining every row does, wherever the chunks end', async () => {
  const folder = folderWith();
  const cases = fc
    .oneof(delimited, delimited, fixed)
    .chain((table) => fc.tuple(fc.constant(table), textWith(table.dialect.delimiter ?? '')));
  let spared = 0;
  const property = fc.asyncProperty(cases, fc.integer({ min: 1, max: 200 }), async ([table, text], size) => {
    const bytes = Buffer.from(text);
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
      bytes.subarray(index * size, (index + 1) * size),
    );
    const [quick, slow] = [await staged(folder, chunks, table, true), await staged(folder, [bytes], table, false)];
    expect(quick.result).toEqual(slow.result);
    spared += slow.examined - quick.examined;
  });
  await fc.assert(property, runs(400));
  expect(spared).toBeGreaterThan(200);
});

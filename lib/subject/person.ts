// From the number that an officer types to the pseudonyms that the lake may hold for it.
import { type Session, withSession } from '../engine/duckdb.js';
import { cleanText, parseValue } from '../engine/values/index.js';
import type { Lake } from '../lake/lake.js';
import { UsageError } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { subjectOf } from './links.js';
import { pseudonymsOverTime, readRetiredKeys } from './retired-keys.js';
import { otherSpellings, spellingsOf, standardSpelling } from './spelling.js';
import type { Entries } from './suppression.js';

/** Every way of writing a number that means the same person. The first is how the first column that can read it does. */
async function spellingsOfNumber(session: Session, pipeline: Pipeline, number: string): Promise<string[]> {
  const { domain } = subjectOf(pipeline);
  const columns = spellingsOf(pipeline, domain)
    .toSorted((a, b) => Number(b.table.key.join() === b.column) - Number(a.table.key.join() === a.column))
    .flatMap(({ table, column }) => table.sourceColumns.filter(({ name }) => name === column));
  const readers = columns.length > 0 ? columns : [{ value: { type: 'text' }, letterCase: undefined }];
  const queries = readers.map(({ value, letterCase }) => {
    const typed = `${letterCase ?? ''}(CAST(${parseValue('given', value)} AS VARCHAR))`;
    return `SELECT unnest(list_concat([typed], ${otherSpellings(pipeline, domain, 'standard')})) AS spelling FROM (
      SELECT ${typed} AS typed, ${standardSpelling(pipeline, domain, 'typed')} AS standard
      FROM (SELECT ${cleanText('raw', value)} AS given FROM (SELECT CAST($1 AS VARCHAR) AS raw)))`;
  });
  const spellings: string[] = [];
  for (const sql of new Set(queries)) {
    const rows = await session.rows(sql, [number]);
    spellings.push(...rows.flatMap(({ spelling }) => (typeof spelling === 'string' ? spelling : [])));
  }
  if (spellings.length > 0) return [...new Set(spellings)];
  throw new UsageError(
    `--subject takes the source's ${columns[0]?.from ?? domain}, of the type ${columns[0]?.value.type ?? 'text'}.`,
  );
}

/** The pseudonyms that a person's number may have in the lake. The first is the usual one: `007` is the integer 7. */
export async function entriesOfPerson(lake: Lake, pipeline: Pipeline, key: Buffer, number: string): Promise<Entries> {
  const { domain } = subjectOf(pipeline);
  const retired = await readRetiredKeys(lake, pipeline.name);
  const spellings = await withSession((session) => spellingsOfNumber(session, pipeline, number));
  const pseudonyms = spellings.flatMap((spelling) => pseudonymsOverTime(retired, key, domain, spelling));
  return { pseudonyms: pseudonyms.map((pseudonym) => ({ domain, pseudonym })) };
}

import type { TableCheck } from '../pipeline.js';
import { identifier, identifiers } from '../quote.js';
import { repeatedKeyRows } from '../repeated-key.js';
import { generatedColumn, type HistoryShape } from '../schema/history.js';

/** The checks of an SCD type 2 table. Together they ensure that a key has at most one version at any time. */
export function intervalChecks(
  name: string,
  shape: HistoryShape,
): Pick<TableCheck, 'name' | 'description' | 'sql' | 'failingRows'>[] {
  const [table, key] = [identifier(name), identifiers(shape.key)];
  const from = generatedColumn(shape, 'valid_from');
  const to = generatedColumn(shape, 'valid_to');
  const current = generatedColumn(shape, 'is_current');
  const unsound = `${from} IS NULL OR ${to} <= ${from} OR ${current} IS DISTINCT FROM (${to} IS NULL)`;
  const nextStart = `lead(${from}) OVER (PARTITION BY ${key} ORDER BY ${from})`;
  const overlapping = `FROM (SELECT *, ${nextStart} AS "_next_start" FROM ${table}) AS versions
    WHERE "_next_start" IS NOT NULL AND (${to} IS NULL OR ${to} > "_next_start")`;
  return [
    {
      name: 'one_current_row',
      description: 'a key has one current row at most',
      sql: `SELECT count(*) FROM (SELECT 1 FROM ${table} WHERE ${current} GROUP BY ${key} HAVING count(*) > 1) AS keys`,
      failingRows: { sql: repeatedKeyRows(`(SELECT * FROM ${table} WHERE ${current})`, shape.key) },
    },
    {
      name: 'sound_interval',
      description: 'a version ends after it starts, and has no end only while it is current',
      sql: `SELECT count(*) FROM ${table} WHERE ${unsound}`,
      failingRows: { sql: `SELECT * FROM ${table} WHERE ${unsound}` },
    },
    {
      name: 'no_overlap',
      description: 'a version ends before the next one of its key starts',
      sql: `SELECT count(*) ${overlapping}`,
      failingRows: { sql: `SELECT * EXCLUDE ("_next_start") ${overlapping}` },
    },
  ];
}

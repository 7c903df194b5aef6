// What the catalogue cannot tell, and the rows can: how many digits a numeric needs, whether a key has leading zeros, and
// whether it is still a key once silver has read it. Only counts come back, never a value.
import pg from 'pg';
import { kindOf, qualifiedName } from '../bronze/postgres/catalog.js';
import { begin } from '../bronze/postgres/connection.js';
import { identifier, identifiers } from '../pipeline/quote.js';
import type { Column, Table } from './catalog.js';
import { type Digits, declaredDigits, isText } from './types.js';

export interface Probe {
  /** For a numeric whose type does not bound them. */
  readonly digits?: Digits | undefined;
  /** For a column of a unique key: whether some value would be trimmed, or could not be read. */
  readonly hasOddValues?: boolean | undefined;
  /** For a text of a unique key. Null when the table is empty. */
  readonly hasLeadingZeros?: boolean | null;
  /** For the same: the length of its values, when all are digits and equally long. */
  readonly width?: number | null;
}

/** Like a run, this must not hold up the database. */
const limits = { rows: 1_000_000, time: '3s' };

function oddValue(column: Column, isUnicode: boolean): string | undefined {
  const name = identifier(column.name);
  const unusual = isUnicode ? String.raw`|[\u00A0\u0300-\u036F\u2000-\u200B\u202F\u2060\u3000\uFEFF]` : '';
  if (column.base === 'uuid') return undefined;
  return {
    text: String.raw`${name}::text COLLATE "C" ~ '^$|^\s|\s$${unusual}'`,
    number: `${name}::text IN ('NaN', 'Infinity', '-Infinity')`,
    date: `${name} NOT BETWEEN '1000-01-01' AND '9999-12-31'`,
    timestamp: `${name} NOT BETWEEN '1000-01-02' AND '9999-12-31'`,
  }[kindOf(column)];
}

function probeSql(column: Column, isUnicode: boolean): string | undefined {
  const part = (place: number): string => `split_part(abs(${identifier(column.name)})::text, '.', ${place})`;
  const odd = column.table.uniqueKeys.flat().includes(column) && oddValue(column, isUnicode);
  const fields = odd ? [`'hasOddValues', bool_or(${odd})`] : [];
  if (odd && isText(column)) {
    const text = `${identifier(column.name)}::text COLLATE "C"`;
    fields.push(`'hasLeadingZeros', bool_or(${text} ~ '^0[0-9]+$'), 'width',
      CASE WHEN bool_and(${text} ~ '^[0-9]{1,64}$') AND min(length(${text})) = max(length(${text})) THEN max(length(${text})) END`);
  }
  if (column.base === 'numeric' && !declaredDigits(column)) {
    fields.push(`'digits', json_build_object('whole', coalesce(max(length(${part(1)})), 0),
      'decimals', coalesce(max(length(rtrim(${part(2)}, '0'))), 0))`);
  }
  return fields.length > 0 ? `json_build_object(${fields.join(', ')})` : undefined;
}

/** A table that is too slow or too busy to answer is taken at its catalogue's word. */
export async function probeTables(
  client: pg.Client,
  tables: readonly Table[],
  encoding: string,
): Promise<Map<Column, Probe>> {
  const probes = new Map<Column, Probe>();
  for (const table of tables) {
    const asked = table.columns.flatMap((column) => {
      const sql = column.readable && probeSql(column, encoding === 'UTF8');
      return sql ? [{ column, sql }] : [];
    });
    if (asked.length === 0) continue;
    const sample = `SELECT ${identifiers(asked.map(({ column }) => column.name))} FROM ${qualifiedName(table)} LIMIT ${limits.rows}`;
    await begin(client);
    await client.query(`SET LOCAL statement_timeout = '${limits.time}'`);
    const answer = await client
      .query<Probe[]>({
        text: `SELECT ${asked.map(({ sql }) => sql).join(', ')} FROM (${sample}) sample`,
        rowMode: 'array',
      })
      .catch((error) =>
        error instanceof pg.DatabaseError && error.code === '57014' ? undefined : Promise.reject(error),
      );
    await client.query('ROLLBACK');
    for (const [index, { column }] of asked.entries()) probes.set(column, answer?.rows[0]?.[index] ?? {});
  }
  return probes;
}

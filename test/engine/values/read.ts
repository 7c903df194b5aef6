import { withSession } from '../../../lib/engine/duckdb.js';
import { cleanText, parseValue, settleSpecs, unreadableCause } from '../../../lib/engine/values/index.js';
import { sqlType } from '../../../lib/pipeline/column-type.js';
import { literal } from '../../../lib/pipeline/quote.js';
import type { ValueSpec } from '../../../lib/pipeline/source.js';

/** Reads texts the way silver does, and gives each value as text. `alone` leaves out what the column shows. */
export function readColumn(texts: readonly string[], declared: ValueSpec, alone = false): Promise<(string | null)[]> {
  return withSession(async (session) => {
    await session.run('CREATE TEMP TABLE typed (raw VARCHAR)');
    const appender = await session.connection.createAppender('typed');
    for (const text of texts) {
      appender.appendVarchar(text);
      appender.endRow();
    }
    appender.closeSync();
    const [spec = declared] = alone ? [] : await settleSpecs(session, 'typed', [{ column: 'raw', spec: declared }]);
    const rows = await session.rows(
      `SELECT CAST(value AS VARCHAR) AS value, typeof(value) AS type
       FROM (SELECT ${parseValue('text', spec)} AS value FROM (SELECT ${cleanText('raw', spec)} AS text FROM typed))`,
    );
    if (rows.some(({ type }) => type !== sqlType(spec.type))) throw new Error(`${spec.type} came as ${rows[0]?.type}`);
    return rows.map(({ value }) => (value === null ? null : String(value)));
  });
}

/** Why each text is unreadable. Null for one that is readable, or stands for no value. */
export async function causesOf(texts: readonly string[], spec: ValueSpec): Promise<unknown[]> {
  const rows = await withSession((session) =>
    session.rows(
      `SELECT CASE WHEN text IS NOT NULL AND ${parseValue('text', spec)} IS NULL THEN ${unreadableCause('text', spec)} END AS cause
       FROM (SELECT ${cleanText('raw', spec)} AS text FROM unnest([${texts.map(literal).join(', ')}]) AS given (raw))`,
    ),
  );
  return rows.map(({ cause }) => cause);
}

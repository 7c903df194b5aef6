import { parquetFiles, withSession } from '../../engine/duckdb.js';
import { writeParquet } from '../../engine/parquet.js';
import { cleanText, parseValue } from '../../engine/values/index.js';
import { identifier, literal } from '../../pipeline/quote.js';
import type { ValueSpec } from '../../pipeline/source.js';
import type { StoredRows } from './split.js';
import { isCompact, type YearFilter } from './years.js';

function keptByYear(raw: string, spec: ValueSpec, { from, to }: YearFilter): string {
  const bound = (year: number) => literal(String(Math.max(0, Math.min(9999, year))).padStart(4, '0'));
  const compact = isCompact(spec) ? ` OR (strlen(${raw}) = 8 AND TRY_CAST(${raw} AS UINTEGER) IS NOT NULL)` : '';
  const date = `list_transform([${cleanText(raw, spec)}], lambda dated: ${parseValue('dated', spec)})[1]`;
  // A date that starts with a wanted year is kept whether it is readable or not, so most need no parsing.
  const wanted = from <= 9999 ? `left(${raw}, 4) BETWEEN ${bound(from)} AND ${bound(to)}` : 'false';
  return `CASE WHEN ${wanted} AND (${raw} LIKE '____-__-__'${compact}) THEN true
    ELSE coalesce(TRY_CAST(left(CAST(${date} AS VARCHAR), 4) AS INTEGER) BETWEEN ${literal(from)} AND ${literal(to)}, true) END`;
}

/** Drops the rows of other years that the reader could not tell by their bytes. Most files have none, and are not written again. */
export function narrowed(rows: StoredRows, spec: ValueSpec, years: YearFilter): Promise<StoredRows> {
  const kept = `FROM ${parquetFiles([rows.path])} WHERE ${keptByYear(identifier(years.column), spec, years)}`;
  return withSession(async (session) => {
    if ((await session.count(`SELECT count(*) ${kept}`)) === rows.count) return rows;
    const path = `${rows.path}.narrowed`;
    return { path, count: await writeParquet(session, kept, path) };
  });
}

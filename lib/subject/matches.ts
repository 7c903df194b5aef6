// The table `matches` has a row for each stored row that concerns a listed person: `_file` and `_row` say where it is,
// `_own` that it is theirs, `_reassigned` that what it is about is now another's, and `_masked` is as `maskedColumns` says.
// `_renumbered` is for a row of bronze that is theirs only because it was listed: it leads to someone else.
import type { Session } from '../engine/duckdb.js';
import { attachTable } from '../engine/views.js';
import type { Lake } from '../lake/lake.js';
import type { DataFile, Manifest } from '../lake/manifest.js';
import { identifier, literal } from '../pipeline/quote.js';

export interface Found {
  /** The rows that belong to listed people. */
  readonly own: number;
  /** Other people's rows that name a listed person. */
  readonly shared: number;
}

/** By file, for the files that have any. */
export async function countMatches(session: Session): Promise<Map<string, Found>> {
  const rows = await session.rows(`SELECT _file, count(*) FILTER (_own) AS own,
    count(*) FILTER (NOT _own AND len(_masked) > 0) AS shared FROM matches GROUP BY _file HAVING own + shared > 0`);
  return new Map(rows.map((row) => [String(row._file), { own: Number(row.own), shared: Number(row.shared) }]));
}

export const sumFound = (found: ReadonlyMap<string, Found>, files: readonly string[], kind: keyof Found): number =>
  files.reduce((sum, file) => sum + (found.get(file)?.[kind] ?? 0), 0);

/** What a stored column becomes in the rows where its id column is masked. */
export interface Mask {
  readonly idColumn: string;
  readonly stored: string;
  readonly value: string | null;
}

/**
 * A file's rows, masked and in their order. `rows` gives them with their place as `_line`. An erasure keeps the `others`,
 * and an export the listed people's `own`.
 */
export function matchedRows(rows: string, file: string, masks: readonly Mask[], kept: 'own' | 'others'): string {
  const replaced = [...new Map(masks.map((mask) => [mask.stored, mask])).values()].map(
    ({ idColumn, stored, value }) => {
      const column = identifier(stored);
      return `CASE WHEN list_contains(matched._masked, ${literal(idColumn)}) THEN ${literal(value)} ELSE file.${column} END AS ${column}`;
    },
  );
  return `SELECT file.* ${replaced.length > 0 ? `REPLACE (${replaced.join(', ')})` : ''}
    FROM (${rows}) AS file LEFT JOIN (FROM matches WHERE _file = ${literal(file)}) AS matched ON matched._row = file._line
    WHERE ${kept === 'own' ? 'matched._own AND NOT matched._reassigned' : 'matched._own IS NOT TRUE'} ORDER BY file._line`;
}

/** The rows of one file of silver or gold, with the columns of its partition, as `matchedRows` takes them. */
export async function fileRows(session: Session, lake: Lake, version: Manifest, file: DataFile): Promise<string> {
  await attachTable(session, lake, { ...version, files: [file] }, 'one_file');
  return 'SELECT *, row_number() OVER () - 1 AS _line FROM one_file';
}

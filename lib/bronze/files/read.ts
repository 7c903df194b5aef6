import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, DataError } from '../../pipeline/errors.js';
import type { FileSource } from '../../pipeline/source.js';
import type { Shapes } from '../parquet/file.js';
import { valuesFromName } from './match.js';
import { narrowed } from './narrow.js';
import type { MalformedRows } from './stage.js';
import { firstLineOf } from './table.js';
import { type FileReader, onThisThread } from './thread.js';

export interface FileRequest {
  readonly source: FileSource;
  readonly path: string;
  /** The path under the landing folder, for messages and for the columns that come from the name. */
  readonly name: string;
  readonly reader?: FileReader;
  readonly years?: { readonly from: number; readonly to: number } | undefined;
  readonly ingestedAt: Date;
  /** That of `scanFile`, when it is known already. */
  readonly digest?: string | undefined;
}

export interface FileRows {
  /** Parquet in the scratch folder: the values as received, `_line` and the three columns of provenance. */
  readonly rows: string;
  /** Parquet of the malformed rows (`line`, `rule`, `record`), when there are some. */
  readonly rejects: string | undefined;
  readonly malformed: readonly MalformedRows[];
  /** The line that was taken for a banner, in a file with no header. */
  readonly bannerLine: number | undefined;
  readonly counts: {
    readonly read: number;
    readonly written: number;
    readonly rejected: number;
    readonly filtered: number;
  };
  /** That of `scanFile`. */
  readonly digest: string;
  readonly shapes: Shapes;
  readonly layout: string;
  /** The declared columns that the file has, and those from its name. */
  readonly columns: string[];
  /** The headers that the definition does not list. */
  readonly extraColumns: string[];
}

async function read(scratch: string, request: FileRequest): Promise<FileRows> {
  const { source, path, ingestedAt, digest, reader = onThisThread } = request;
  const named = valuesFromName(source, request.name);
  const years = source.years && request.years && { ...request.years, column: source.years.column };
  const folder = mkdtempSync(join(scratch, 'file-'));
  const split = await reader.splitFile({ source, path, named, years, folder, ingestedAt, digest });
  const { table, rows: staged, rejects } = split;
  const rejected = rejects?.count ?? 0;
  const total = staged.count + rejected + split.filtered;
  if (total === 0) throw new DataError('it has a header but no rows.');

  const columns = [
    ...table.declared.map(({ column }) => ({ name: column.name, spec: column.value })),
    ...Object.keys(named).map((name) => ({ name, spec: { type: 'integer' } })),
  ];
  const dated = columns.find(({ name }) => name === years?.column);
  const rows = years && dated ? await narrowed(staged, dated.spec ?? { type: 'date' }, years) : staged;
  return {
    rows: rows.path,
    rejects: rejects?.path,
    malformed: split.malformed,
    bannerLine: table.firstLine > firstLineOf(source) ? table.firstLine - 1 : undefined,
    counts: {
      read: total,
      written: rows.count,
      rejected,
      filtered: split.filtered + staged.count - rows.count,
    },
    digest: split.digest,
    shapes: split.shapes,
    layout: table.layout.name,
    columns: columns.map(({ name }) => name),
    extraColumns: table.extras.map(({ header }) => header),
  };
}

/** Runs some work on a file, and puts the file's name in front of what goes wrong with it. */
export async function aboutFile<T>(name: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof DataError) throw new DataError(`${name}: ${error.message}`);
    const causes: Record<string, string> = {
      EACCES: 'it may not be read',
      ENOENT: 'there is no such file',
      EISDIR: 'it is a folder',
    };
    const cause = causes[codeOf(error) ?? ''];
    throw cause ? new DataError(`${name}: ${cause}.`) : error;
  }
}

export function readSourceFile(scratch: string, request: FileRequest): Promise<FileRows> {
  return aboutFile(request.name, () => read(scratch, request));
}

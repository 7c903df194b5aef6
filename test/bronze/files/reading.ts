import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type FileRequest, readSourceFile } from '../../../lib/bronze/files/index.js';
import { parquetFiles, withSession } from '../../../lib/engine/duckdb.js';
import { identifiers } from '../../../lib/pipeline/quote.js';
import type { FileSource, Layout, LayoutColumn } from '../../../lib/pipeline/source.js';

export function layoutOf(
  columns: readonly (string | (Partial<LayoutColumn> & { name: string }))[],
  kind: Layout['kind'] = 'header',
): Layout {
  const complete = columns.map((column) => (typeof column === 'string' ? { name: column } : column));
  return {
    name: kind,
    kind,
    columns: complete.map((column) => ({ headers: [column.name], optional: false, ...column })),
  };
}

export function sourceOf(layouts: Layout | Layout[], settings: Partial<FileSource> = {}): FileSource {
  const fixed = {
    kind: 'files',
    name: 'people',
    definedIn: 'silver/people.yml',
    patterns: ['*.csv'],
    optional: false,
  } as const;
  return { ...fixed, layouts: [layouts].flat(), quoting: true, fromName: {}, ...settings };
}

export const people = sourceOf(layoutOf(['id', 'prenom', 'ville']));

/** Reads a file of this content. Each row starts with its line. */
export function readContent(content: string | Uint8Array, source = people, request: Partial<FileRequest> = {}) {
  return withSession(async (session) => {
    const path = join(session.scratch, "l'été [2019] *.csv");
    await writeFile(path, content);
    const ingestedAt = new Date('2024-03-01T10:00:00Z');
    const read = await readSourceFile(session.scratch, {
      source,
      path,
      name: 'drop/people.csv',
      ingestedAt,
      ...request,
    });
    const all = await session.rows(`FROM ${parquetFiles([read.rows])}`);
    const rows = await session.rows(
      `SELECT _line::INTEGER, ${identifiers(read.columns)} FROM ${parquetFiles([read.rows])}`,
    );
    const rejects = read.rejects
      ? await session.rows(`SELECT line::INTEGER, rule, record FROM ${parquetFiles([read.rejects])}`)
      : [];
    const lined = rows.map((row) => Object.values(row));
    return {
      ...read,
      all,
      rows: lined,
      values: lined.map((row) => row.slice(1)),
      rejects: rejects.map((row) => Object.values(row)),
    };
  });
}

import { basename } from 'node:path';
import { aboutFile, readSourceFile } from '../bronze/files/read.js';
import { parquetFiles, withSession } from '../engine/duckdb.js';
import { identifiers } from '../pipeline/quote.js';
import { firstDefinition } from './definition.js';
import { guessSource, type ProfileOptions } from './guess-source.js';
import { profileColumn } from './guess-type.js';

export type { ProfileOptions };
export type FileProfile = Awaited<ReturnType<typeof profileFile>>;

/** What a file holds, read just as a run would read it. */
export async function profileFile(path: string, options: ProfileOptions & { readonly rows: number }) {
  const name = basename(path);
  const source = await aboutFile(name, () => guessSource(path, name, options));
  return withSession(async (session) => {
    const read = await readSourceFile(session.scratch, { source, path, name, ingestedAt: new Date() });
    const relation = parquetFiles([read.rows]);
    const columns = [];
    for (const column of source.layouts[0]?.columns ?? []) {
      columns.push({ column, ...(await profileColumn(session, relation, column.name)) });
    }
    const first = await session.rows(`SELECT ${identifiers(read.columns)} FROM ${relation} LIMIT ${options.rows}`);
    const malformed = read.rejects
      ? await session.rows(
          `SELECT rule, count(*) AS n, min(line) AS line FROM ${parquetFiles([read.rejects])} GROUP BY 1 ORDER BY 1`,
        )
      : [];
    return {
      name,
      source,
      rows: read.counts.written,
      firstRows: first.map((row) => read.columns.map((column) => String(row[column] ?? ''))),
      columns,
      unnamed: read.extraColumns,
      malformed: malformed.map(({ rule, n, line }) => ({
        rule: String(rule),
        rows: Number(n),
        firstLine: Number(line),
      })),
      definition: firstDefinition(source, columns),
    };
  });
}

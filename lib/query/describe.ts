// SHOW TABLES and DESCRIBE. They are answered from the manifests, and open no data file.
import { readerSelect, withConfinedSession } from '../engine/confined.js';
import type { QueryResult } from '../engine/result.js';
import { attachTable } from '../engine/views.js';
import type { Lake } from '../lake/lake.js';
import { releaseIds } from '../lake/releases.js';
import { streamTables } from '../lake/streams/tables.js';
import type { Layer, Pipeline } from '../pipeline/pipeline.js';
import { meaningful } from '../pipeline/sql/tokens.js';
import { attachNamed, queryableTables, type VersionChoice } from './tables.js';

export const describesTables = (sql: string): boolean =>
  ['show', 'describe', 'desc'].includes(meaningful(sql)[0]?.name ?? '');

/** `DESCRIBE t` and Athena's `SHOW COLUMNS FROM t` name the table as a query does, so a wrong name gets its message. */
function withTableInQuery(sql: string): string {
  const words = meaningful(sql).map(({ text }) => text);
  const [, table] = /^(?:show columns (?:from|in)|describe|desc) (\S+)$/i.exec(words.join(' ')) ?? [];
  return table ? `DESCRIBE SELECT * FROM ${table}` : sql;
}

/** `layer` limits the answer to the tables of one layer. */
export async function describeTables(
  lake: Lake,
  pipeline: Pipeline,
  choice: VersionChoice & { layer?: Layer },
  statement: string,
): Promise<QueryResult> {
  const sql = withTableInQuery(statement);
  const onlyStreams =
    pipeline.streams.length > 0 && !choice.draft && (await releaseIds(lake, pipeline.name)).length === 0;
  const found = onlyStreams
    ? await streamTables(lake, pipeline, () => false)
    : await queryableTables(lake, pipeline, choice, sql);
  const tables = found
    .filter(({ layer }) => layer === (choice.layer ?? layer))
    .map((table) => ({ ...table, files: [] }));
  return withConfinedSession([], async (session) => {
    await attachNamed(session, lake, tables, sql);
    for (const table of tables) await attachTable(session, lake, table);
    return readerSelect(session, sql);
  });
}

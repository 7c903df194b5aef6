// Has DuckDB bind SQL against empty tables, which finds its errors and the types of its columns.
import { forDuckDb } from '../engine/dialect.js';
import type { Session } from '../engine/duckdb.js';
import { emptyTable } from '../engine/views.js';
import { messageOf } from '../pipeline/errors.js';
import type { Problem } from '../pipeline/load/problems.js';
import { type Parameters, renderSql, resolveParameters } from '../pipeline/parameters.js';
import type { Column, Pipeline } from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';
import { tokenise } from '../pipeline/sql/tokens.js';

export interface BoundColumn {
  /** In lower case. */
  readonly name: string;
  /** DuckDB's name for it. */
  readonly type: string;
}

export interface Binder {
  readonly problems: Problem[];
  /** Lets later SQL read a table. */
  declare(table: { name: string; columns: readonly Column[] }): Promise<void>;
  /** The columns that the SQL gives, or undefined once its error is recorded. Without a `line`, it is found in the SQL. */
  bind(
    sql: string,
    place: { file: string; line?: number },
    parameters?: Parameters,
  ): Promise<BoundColumn[] | undefined>;
}

function lineOf(message: string, sql: string): number {
  const name = /(?:column|name|named) "?(\w+)"?/i.exec(message)?.[1]?.toLowerCase();
  return Number(/^LINE (\d+):/m.exec(message)?.[1] ?? tokenise(sql).find((token) => token.name === name)?.line ?? 1);
}

/** A binder that knows the pipeline's silver and gold tables. */
export async function binderOf(session: Session, pipeline: Pipeline): Promise<Binder> {
  const binder: Binder = {
    problems: [],
    async declare({ name, columns }) {
      await session.run(`CREATE OR REPLACE TEMP VIEW ${identifier(name)} AS ${emptyTable(columns)}`);
    },
    async bind(sql, { file, line }, parameters = pipeline.parameters) {
      try {
        const rows = await session.rows(
          `DESCRIBE ${forDuckDb(renderSql(sql, parameters, resolveParameters(parameters)))}`,
        );
        return rows.map((row) => ({ name: String(row.column_name).toLowerCase(), type: String(row.column_type) }));
      } catch (error) {
        const message = messageOf(error).replace(/^Failed to extract statements: /, '');
        const text = message
          .replace(/\n+LINE \d+:[\s\S]*/, '')
          .replace(/\s*\n\s*/g, ' ')
          .replaceAll('athena_', '');
        binder.problems.push({ file, line: line ?? lineOf(message, sql), message: text });
        return undefined;
      }
    },
  };
  for (const table of pipeline.tables) {
    if (table.layer !== 'bronze' && table.columns.length > 0) await binder.declare(table);
  }
  return binder;
}

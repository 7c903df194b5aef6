import { readerSelect } from './confined.js';
import { forDuckDb } from './dialect.js';
import type { Session } from './duckdb.js';

/** DuckDB's plan for a SELECT in Athena's SQL, which is not run. */
export async function planOf(session: Session, sql: string): Promise<string> {
  // A wrong query gets the error that `query` would give.
  await readerSelect(session, `SELECT * FROM (${sql}\n) LIMIT 0`);
  // These two steps copy columns' lowest and highest values into the plan, where no personal value may appear.
  await session.run("SET disabled_optimizers = 'statistics_propagation,compressed_materialization'");
  try {
    return (await session.rows(`EXPLAIN ${forDuckDb(sql)}`))
      .map((row) => row.explain_value)
      .join('\n')
      .trimEnd();
  } finally {
    await session.run('RESET disabled_optimizers');
  }
}

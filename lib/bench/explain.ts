import type { Athena } from '../engine/athena/client.js';
import { planOf } from '../engine/plan.js';
import { currentDatabase } from '../lake/glue/table.js';
import type { Lake } from '../lake/lake.js';
import { UsageError } from '../pipeline/errors.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { querySql } from '../query/query.js';
import { attachNamed, queryableTables, withReaderSession } from '../query/tables.js';

export interface ExplainRequest {
  readonly name: string;
  /** Takes the model when a query has the same name. */
  readonly model?: boolean | undefined;
  readonly parameters?: Readonly<Record<string, string>> | undefined;
}

export async function athenaPlan(athena: Athena, database: string, sql: string): Promise<string> {
  const lines: string[] = [];
  for await (const { rows } of athena.pages(await athena.execute(`EXPLAIN ${sql}`, database))) {
    lines.push(...rows.map(([line]) => line ?? ''));
  }
  return lines.join('\n');
}

/** The plan of a named query or of a gold model, on the current release. Given Athena, a query's plan is Athena's. */
export async function explain(
  { lake, athena }: { lake: Lake; athena?: Athena },
  pipeline: Pipeline,
  request: ExplainRequest,
): Promise<string> {
  const [name, parameters] = [request.name.toLowerCase(), request.parameters];
  const [queries, models] = [request.model ? [] : pipeline.queries, tablesIn(pipeline, 'gold')];
  const isQuery = queries.some((query) => query.name === name);
  const model = models.find((table) => table.name === name);
  if (!isQuery && !model) {
    const known = [...new Set([...queries, ...models].map((each) => each.name))].join(', ') || 'none';
    const kinds = request.model ? 'gold model' : 'named query or gold model';
    throw new UsageError(`${pipeline.name} has no ${kinds} ${request.name}. It has: ${known}.`);
  }
  const sql = querySql(pipeline, isQuery ? { name, parameters } : { sql: model?.sql, parameters });
  if (isQuery && athena) return athenaPlan(athena, currentDatabase(lake, pipeline.name), sql);
  const tables = await queryableTables(lake, pipeline, {}, sql);
  return withReaderSession(lake, tables, async (session) => {
    await attachNamed(session, lake, tables, sql);
    return planOf(session, sql);
  });
}

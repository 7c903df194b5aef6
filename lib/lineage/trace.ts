import type { Session } from '../engine/duckdb.js';
import { type Parameters, renderSql, resolveParameters } from '../pipeline/parameters.js';
import { traceQuery } from './query.js';
import { merge, named, type Relation, renamed, union } from './relation.js';
import { CannotFollow, parseQuery } from './syntax.js';

export interface TraceRequest {
  /** The table whose definition has the SQL. */
  readonly table: string;
  readonly sql: string;
  readonly inputs: ReadonlyMap<string, Relation>;
  /** The columns to take from its result. */
  readonly columns: readonly string[];
}

export type Tracer = (request: TraceRequest) => Promise<Relation>;

/** When SQL cannot be followed, each of its columns is said to come from every column of every input, with the reason. */
export function tracerOf(session: Session, parameters: Parameters): Tracer {
  const values = resolveParameters(parameters);
  return async ({ table, sql, inputs, columns }) => {
    try {
      const query = await parseQuery(session, renderSql(sql, parameters, values));
      const result = renamed(traceQuery(query, { relations: inputs, traceQuery }));
      const fields = columns.map((name) => {
        const [field] = named(result.fields, name);
        if (!field) throw new CannotFollow(`it is not known what gives its column ${name}`);
        return { name, ...merge([field]) };
      });
      return { fields, rows: result.rows };
    } catch (error) {
      if (!(error instanceof CannotFollow)) throw error;
      const read = [...inputs.values()];
      const note = [{ table, reason: error.message }];
      const all = merge([...read.flatMap(({ fields }) => fields), { sources: union(note), filters: union() }]);
      return { fields: columns.map((name) => ({ name, ...all })), rows: union(note, ...read.map(({ rows }) => rows)) };
    }
  };
}

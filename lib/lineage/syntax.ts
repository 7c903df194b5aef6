// The parts of DuckDB's own syntax tree (json_serialize_sql) that lineage reads. Empty lists and texts are absent.
import { forDuckDb } from '../engine/dialect.js';
import type { Session } from '../engine/duckdb.js';

export class CannotFollow extends Error {}

export interface Expression {
  readonly class: string;
  readonly type: string;
  readonly alias?: string;
  readonly column_names?: readonly string[];
  readonly value?: { readonly value?: unknown };
  readonly function_name?: string;
  readonly catalog?: string;
  readonly schema?: string;
  readonly subquery?: Statement;
  readonly subquery_type?: string;
  /** What stands before IN or ANY. */
  readonly child?: Expression;
  /** A lambda's parameters. */
  readonly lhs?: Expression;
  readonly children?: readonly Expression[];
  readonly partitions?: readonly Expression[];
  readonly orders?: readonly Ordering[];
  /** True for COLUMNS(…) and for ORDER BY ALL. */
  readonly columns?: boolean;
  readonly relation_name?: string;
  readonly exclude_list?: readonly string[];
  readonly qualified_exclude_list?: readonly unknown[];
  readonly replace_list?: readonly { readonly key: string; readonly value: Expression }[];
  readonly rename_list?: readonly unknown[];
}

interface Ordering {
  readonly expression: Expression;
}

interface Statement {
  readonly node: Query;
}

interface Named {
  readonly alias?: string;
  readonly column_name_alias?: readonly string[];
}

export interface Join {
  readonly type: 'JOIN';
  readonly left: From;
  readonly right: From;
  readonly join_type: string;
  readonly ref_type: string;
  readonly condition?: Expression;
  readonly using_columns?: readonly string[];
}

export type From =
  | Join
  | { readonly type: 'EMPTY' }
  | (Named &
      (
        | { readonly type: 'BASE_TABLE'; readonly table_name: string; readonly schema_name?: string }
        | { readonly type: 'SUBQUERY'; readonly subquery: Statement }
        | { readonly type: 'TABLE_FUNCTION'; readonly function: Expression; readonly with_ordinality?: string }
        | { readonly type: 'EXPRESSION_LIST'; readonly values: readonly (readonly Expression[])[] }
        | { readonly type: 'PIVOT' }
      ));

interface QueryBase {
  readonly cte_map?: {
    readonly map?: readonly {
      readonly key: string;
      readonly value: { readonly aliases?: readonly string[]; readonly query: Statement };
    }[];
  };
  /** ORDER BY, DISTINCT and LIMIT. */
  readonly modifiers?: readonly {
    readonly type: string;
    readonly orders?: readonly Ordering[];
    readonly distinct_on_targets?: readonly Expression[];
  }[];
}

export interface Select extends QueryBase {
  readonly type: 'SELECT_NODE';
  readonly select_list: readonly Expression[];
  readonly from_table: From;
  readonly where_clause?: Expression;
  readonly group_expressions?: readonly Expression[];
  readonly aggregate_handling: string;
  readonly having?: Expression;
  readonly qualify?: Expression;
}

export interface SetOperation extends QueryBase {
  readonly type: 'SET_OPERATION_NODE';
  readonly setop_type: string;
  readonly setop_all: boolean;
  readonly left: Query;
  readonly right: Query;
}

export interface Recursion extends QueryBase {
  readonly type: 'RECURSIVE_CTE_NODE';
  readonly cte_name: string;
  readonly aliases?: readonly string[];
  readonly key_targets?: readonly Expression[];
  readonly union_all: boolean;
  readonly left: Query;
  readonly right: Query;
}

export type Query = Select | SetOperation | Recursion;

export const isExpression = (node: object): node is Expression => 'class' in node;

/** Parses one query, written in Athena's SQL. Nothing is run. */
export async function parseQuery(session: Session, athenaSql: string): Promise<Query> {
  const [row] = await session.rows(
    'SELECT json_serialize_sql(CAST($1 AS VARCHAR), skip_null := true, skip_empty := true) AS tree',
    [forDuckDb(athenaSql)],
  );
  // DuckDB writes a literal such as 1e999 as a bare Infinity, which is not JSON.
  const json = String(row?.tree).replace(/"value":-?Infinity/g, '"value":null');
  const tree: { statements?: Statement[]; error_message?: string } = JSON.parse(json);
  const query = tree.statements?.[0]?.node;
  if (!query) throw new CannotFollow(`DuckDB gives no syntax tree for it (${tree.error_message})`);
  return query;
}

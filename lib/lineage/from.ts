// The FROM clause: tables, subqueries, VALUES, UNNEST and joins.
import { traceExpressions } from './expression.js';
import { everything, type Field, merge, named, type Relation, renamed, union } from './relation.js';
import { type Input, nested, type Scope } from './scope.js';
import { CannotFollow, type From, type Join } from './syntax.js';

function traceJoin(join: Join, scope: Scope): Input {
  const left = traceFrom(join.left, scope);
  const right = traceFrom(join.right, nested(scope, left));
  const shared =
    join.ref_type === 'NATURAL'
      ? left.fields.map(({ name }) => name).filter((name) => named(right.fields, name).length > 0)
      : (join.using_columns ?? []).map((name) => name.toLowerCase());
  const withShared = (field: Field, index: number): Field => {
    if (!shared.includes(field.name)) return field;
    const others = named(right.fields, field.name);
    const sides = { RIGHT: others, FULL: [field, ...others], OUTER: [field, ...others] }[join.join_type] ?? [field];
    // Athena moves the columns of USING to the front, and DuckDB does not.
    return { ...field, ...merge(sides), mayMove: field.mayMove || shared[index] !== field.name };
  };
  const both = {
    tables: [...left.tables, ...right.tables],
    fields: [...left.fields.map(withShared), ...right.fields.filter(({ name }) => !shared.includes(name))],
    rows: union(left.rows, right.rows),
  };
  const compared = named([...left.fields, ...right.fields], ...shared);
  const rows = union(both.rows, everything([...compared, traceExpressions(join.condition, nested(scope, both))]));
  return { ...(/^(SEMI|ANTI)$/.test(join.join_type) ? left : both), rows };
}

/** A table of a FROM clause, with the name that it has when it is given no alias. */
function traceTable(from: Exclude<From, { type: 'JOIN' | 'EMPTY' }>, scope: Scope): Relation & { name?: string } {
  switch (from.type) {
    case 'BASE_TABLE': {
      const name = from.table_name.toLowerCase();
      const relation = from.schema_name ? undefined : scope.relations.get(name);
      if (!relation) throw new CannotFollow(`it is not known which table ${name} is`);
      return { ...relation, name };
    }
    case 'SUBQUERY':
      return scope.traceQuery(from.subquery.node, scope);
    case 'EXPRESSION_LIST': {
      const column = (index: number): unknown => from.values.map((row) => row[index]);
      const fields = from.values[0]?.map((_, at) => ({ name: `col${at}`, ...traceExpressions(column(at), scope) }));
      return { fields: fields ?? [], rows: new Set() };
    }
    case 'TABLE_FUNCTION': {
      const name = from.function.function_name?.toLowerCase() ?? '';
      if (!/^(unnest|range|generate_series)$/.test(name)) throw new CannotFollow(`it reads the function ${name}`);
      const value = traceExpressions(from.function, scope);
      const names = from.with_ordinality === 'WITH_ORDINALITY' ? [name, 'ordinality'] : [name];
      // Athena gives a column for each array, and two for a map.
      const columns = [...names, ...(from.column_name_alias ?? []).slice(names.length)];
      return { name, fields: columns.map((column) => ({ name: column, ...value })), rows: everything([value]) };
    }
    default:
      throw new CannotFollow(`it uses ${from.type}`);
  }
}

export function traceFrom(from: From, scope: Scope): Input {
  if (from.type === 'EMPTY') return { tables: [], fields: [], rows: new Set() };
  if (from.type === 'JOIN') return traceJoin(from, scope);
  const table = traceTable(from, scope);
  const { fields, rows } = renamed(table, from.column_name_alias);
  return { tables: [{ alias: from.alias?.toLowerCase() ?? table.name ?? '', fields }], fields, rows };
}

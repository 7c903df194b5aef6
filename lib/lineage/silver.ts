// Where a silver table's columns come from, and what decides which of its rows are kept.
import type { Pipeline, SilverTable } from '../pipeline/pipeline.js';
import { knownValues } from '../silver/known-values.js';
import { rulesOf } from '../silver/rules.js';
import { type Dependency, isOrigin } from './origin.js';
import { type Dependencies, everything, type Field, merge, named, type Relation, union } from './relation.js';
import type { Tracer } from './trace.js';

/** The columns on which two rows are compared to find duplicates. */
function comparedColumns({ key, duplicates, comparesSource, sourceColumns, columns }: SilverTable): readonly string[] {
  if (key.length > 0 || duplicates === 'keep') return key;
  return (comparesSource ? sourceColumns : columns).map(({ name }) => name);
}

export async function traceSilver(trace: Tracer, pipeline: Pipeline, table: SilverTable): Promise<Relation> {
  const { source } = table;
  // The row before any policy applies. Rules also read the text that each column was typed from.
  const row: Field[] = table.sourceColumns.flatMap((column) => {
    const value = { sources: union([{ source, column, silverTable: table.name }]), filters: union() };
    return [column.name, `_text_${column.name}`].map((name) => ({ name, ...value }));
  });
  const readBy = async (...expressions: readonly string[]): Promise<Dependencies> => {
    if (expressions.length === 0) return union();
    const sql = `SELECT row(${expressions.map((each) => `(${each}\n)`).join(', ')}) AS _value FROM _row`;
    const inputs = new Map([['_row', { fields: row, rows: union() }]]);
    const { fields, rows } = await trace({ table: table.name, sql, inputs, columns: ['_value'] });
    return union(everything(fields), rows);
  };
  for (const { name, sql } of table.derived) row.push({ name, sources: await readBy(sql), filters: union() });

  const fields: Field[] = [];
  for (const column of table.columns) {
    const { name, pseudonym, redacted } = column;
    const stored = (found: Iterable<Dependency>): Dependencies =>
      union([...found].map((each) => (isOrigin(each) ? { ...each, through: column } : each)));
    // These choose what is hidden in the value, and put nothing into it.
    const masks = [pseudonym?.unless ?? [], redacted ? knownValues(table, name) : []].flat();
    const { sources } = merge(named(row, name));
    const filters = [...(await readBy(...masks))].filter((each) => !sources.has(each));
    fields.push({ name, sources: stored(sources), filters: stored(filters) });
  }

  // Any column of any file can hold a workbook's error cell. Listing them all for it would bury the real filters.
  const sourceColumns = table.sourceColumns.map((each) => ({ ...each, value: { ...each.value, errorCells: false } }));
  const stopping = rulesOf(pipeline, { ...table, sourceColumns }).filter(
    ({ action }) => action === 'reject' || action === 'filter',
  );
  const dated = table.sourceColumns.filter(({ from }) => source.kind === 'files' && source.years?.column === from);
  const compared = named(row, ...comparedColumns(table), ...dated.map(({ name }) => name));
  return { fields, rows: union(await readBy(...stopping.map(({ broken }) => broken)), everything(compared)) };
}

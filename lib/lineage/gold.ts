import type { GoldTable, History } from '../pipeline/pipeline.js';
import { everything, merge, named, type Relation, union } from './relation.js';
import type { Tracer } from './trace.js';

/** A generated hash is made from the columns that it covers. The key and the tracked columns decide when a row is added. */
function withHistory({ columns }: GoldTable, { hashes, key, tracked }: History, today: Relation): Relation {
  const covered = new Map(Object.entries(hashes));
  return {
    fields: columns.map(({ name }) => ({ name, ...merge(named(today.fields, ...(covered.get(name) ?? [name]))) })),
    rows: union(today.rows, everything(named(today.fields, ...key, ...tracked))),
  };
}

export async function traceGold(
  trace: Tracer,
  model: GoldTable,
  known: ReadonlyMap<string, Relation>,
): Promise<Relation> {
  const { name, sql, history } = model;
  const inputs = new Map([...known].filter(([input]) => model.inputs.includes(input)));
  const columns = (history?.snapshot ?? model.columns).map((column) => column.name);
  const today = await trace({ table: name, sql, inputs, columns });
  return history ? withHistory(model, history, today) : today;
}

import { UsageError } from './errors.js';
import { dependencyOrder, waves } from './order.js';
import type { Layer, Pipeline, Table } from './pipeline.js';

/** A task makes the table of the same name. */
export interface Task {
  readonly name: string;
  readonly kind: 'postgres' | 'files' | 'silver' | 'gold';
  readonly layer: Layer;
  readonly group: string;
  readonly inputs: readonly string[];
}

export interface Group {
  readonly name: string;
  /** One after the other; the tasks of a wave side by side. There are several when a task reads its group's. */
  readonly waves: readonly (readonly Task[])[];
}

export interface TaskGraph {
  /** Each task after its inputs. */
  readonly tasks: readonly Task[];
  /** One after the other; the groups of a stage side by side. Checks and publishing follow the last. */
  readonly stages: readonly (readonly Group[])[];
}

function taskOf(table: Table): Task {
  const { name, layer, group, inputs } = table;
  return { name, kind: table.layer === 'bronze' ? table.source.kind : table.layer, layer, group, inputs };
}

function stagesOf(tasks: readonly Task[]): Group[][] {
  const groupOf = new Map(tasks.map((task) => [task.name, task.group]));
  const groups = [...new Set(groupOf.values())].map((name) => {
    const members = tasks.filter((task) => task.group === name);
    const read = members.flatMap((task) => task.inputs.flatMap((input) => groupOf.get(input) ?? []));
    return { name, waves: waves(members), inputs: read.filter((other) => other !== name) };
  });
  // Groups that read each other cannot be ordered, though their tasks can.
  if (dependencyOrder(groups).cycle.length > 0) return [[{ name: 'gold', waves: waves(tasks) }]];
  return waves(groups).map((stage) => stage.map((group) => ({ name: group.name, waves: group.waves })));
}

export function taskGraph(pipeline: Pipeline): TaskGraph {
  const tasks = pipeline.tables.map(taskOf);
  const layers = ['bronze', 'silver', 'gold'] as const;
  return { tasks, stages: layers.flatMap((layer) => stagesOf(tasks.filter((task) => task.layer === layer))) };
}

/** The tasks that `--only` names: each name is a task (so a table), a group, a source or a layer. */
export function selectTasks(pipeline: Pipeline, names: readonly string[]): Set<string> {
  const answersTo = (table: Table): string[] => [
    table.name,
    table.group,
    table.layer,
    ...(table.layer === 'gold' ? [] : [table.source.name]),
  ];
  const selected = new Set<string>();
  for (const name of names) {
    const tables = pipeline.tables.filter((table) => answersTo(table).includes(name.toLowerCase()));
    if (tables.length === 0) {
      throw new UsageError(`No task, table or group is named ${name}. \`lakehouse plan ${pipeline.name}\` lists them.`);
    }
    for (const table of tables) selected.add(table.name);
  }
  return selected;
}

/** These tables, and every table made from them. */
export function withDescendants(pipeline: Pipeline, tables: readonly string[]): Set<string> {
  const found = new Set(tables);
  for (const { name, inputs } of pipeline.tables) if (inputs.some((input) => found.has(input))) found.add(name);
  return found;
}

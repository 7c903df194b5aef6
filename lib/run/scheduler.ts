// The local scheduler: each task starts as soon as its inputs are there.
import pLimit, { type LimitFunction } from 'p-limit';
import type { Run } from '../lake/runs.js';
import { type Task, taskGraph } from '../pipeline/graph.js';
import { linksOf } from '../subject/links.js';
import { remembersOwners } from '../subject/owners.js';
import { readSuppressions } from '../subject/suppression.js';
import type { RunContext } from './context.js';
import { holdSnapshot } from './snapshot.js';
import { suppressErased } from './suppress.js';
import { type InTurn, runTask } from './task.js';

export interface TaskEvent {
  readonly task: string;
  readonly status: 'started' | 'built' | 'reused' | 'failed';
  /** How many tasks have ended, and how many the run has. */
  readonly done: number;
  readonly total: number;
}

export interface ScheduleOptions {
  /** One task at a time: gentle on the source database. */
  readonly sequential?: boolean | undefined;
  readonly onProgress?: ((event: TaskEvent) => void) | undefined;
}

export interface Failure {
  readonly task?: string;
  readonly error: unknown;
}

/** DuckDB spreads each query over the cores; a few tasks at once fill the gaps that files and the database leave. */
const tasksAtOnce = 3;
const connectionsAtOnce = 16;

/** Runs the run's tasks. After a failure no other starts, and the first one is returned once those under way have ended. */
export async function schedule(
  context: RunContext,
  run: Run,
  { sequential, onProgress }: ScheduleOptions,
): Promise<Failure | undefined> {
  const tasks = taskGraph(context.pipeline).tasks.filter(({ name }) => run.tasks.includes(name));
  const engine = pLimit(sequential ? 1 : tasksAtOnce);
  const database = sequential ? engine : pLimit(connectionsAtOnce);
  // Otherwise a task's parts would queue behind the other tasks, and its time would include theirs.
  const wholeTasks = pLimit(sequential ? 1 : Number.POSITIVE_INFINITY);
  const ended = new Map<string, Promise<void>>();
  let failure: Failure | undefined;
  let done = 0;

  const carryOut = async ({ name }: Task, limit: LimitFunction): Promise<void> => {
    const tell = (status: TaskEvent['status']): void => {
      if (status !== 'started') done += 1;
      onProgress?.({ task: name, status, done, total: tasks.length });
    };
    let started = false;
    const inTurn: InTurn = (work) =>
      limit(async () => {
        if (failure) return undefined;
        if (!started) tell('started');
        started = true;
        try {
          return await work();
        } catch (error) {
          // This stops what is queued at once. The task's own error, which hides values, replaces it below.
          failure ??= { task: name, error };
          throw error;
        }
      });
    try {
      const progress = failure ? undefined : await runTask(context, run.id, name, inTurn);
      if (progress?.status === 'built' || progress?.status === 'reused') tell(progress.status);
    } catch (error) {
      if (!failure || failure.task === name) failure = { task: name, error };
      tell('failed');
    }
  };

  // When `suppressErased` has work to do, the sources that carry people wait for each other, then for it.
  const suppresses = remembersOwners(context.pipeline) || (await readSuppressions(context.lake, run.pipeline));
  const linked = suppresses ? linksOf(context.pipeline).map(({ bronze }) => bronze.name) : [];
  let suppressed: Promise<void> | undefined;
  const suppress = (): Promise<void> => {
    suppressed ??= Promise.all(linked.map((name) => ended.get(name)))
      .then(() => suppressErased(context, run.id))
      .catch((error) => {
        failure ??= { error };
      });
    return suppressed;
  };

  const extractions = tasks.filter(({ kind }) => kind === 'postgres');
  // The snapshot comes first: a database that cannot be read fails the run before any long work starts.
  const startAll = async (): Promise<void> => {
    // One at a time, the tables go first, so that the snapshot is not held while files are read.
    for (const task of new Set([...(sequential ? extractions : []), ...tasks])) {
      const inputs = Promise.all(task.inputs.map((input) => (linked.includes(input) ? suppress() : ended.get(input))));
      ended.set(
        task.name,
        inputs.then(() => wholeTasks(carryOut, task, task.kind === 'postgres' ? database : engine)),
      );
    }
    await Promise.all(extractions.map(({ name }) => ended.get(name)));
  };
  await (extractions.length > 0 ? holdSnapshot(context, run.id, startAll) : startAll()).catch((error) => {
    failure ??= { error };
  });
  await Promise.all([...ended.values(), suppresses && suppress()]);
  return failure;
}

// Holds a run's snapshot from functions that each live a short time. Two callers take turns: one holds the snapshot, and
// the other looks in now and then, until half of the holder's life is over. It then takes over, and the two swap roles.
import { setTimeout as sleep } from 'node:timers/promises';
import { endSnapshot, readSnapshot, type Snapshot } from '../bronze/postgres/snapshot-record.js';
import { type Waiting, waitingSince } from '../engine/waiting.js';
import { endedTasks, readRun } from '../lake/runs.js';
import { SnapshotLostError } from '../pipeline/errors.js';
import { type RunContext, resumeRun } from './context.js';
import { postgresTasks } from './snapshot.js';

export const defaultSnapshotMinutes = 120;

export interface Turn {
  /** When this call will be ended by force, in epoch milliseconds. */
  readonly deadline: number;
  /** How long after the run began the snapshot is given up. */
  readonly limitMinutes: number;
  /** Set for the second caller, which leaves the taking of the snapshot to the first. */
  readonly standby?: boolean | undefined;
  /** How often a holder looks whether it is still needed. */
  readonly pollMilliseconds?: number;
}

const pastLimit = (minutes: number): string =>
  `The database was not read within ${minutes} minutes, so the run let its snapshot go. Run again, which reuses the page ranges that were read, or raise snapshotLimitMinutes.`;

const notRelieved =
  "No function took over the run's database snapshot before its holder's time ran out. Raise the account's Lambda concurrency, and run again.";

/** Takes the snapshot, or takes it over, if it is time to. Gives undefined once the run needs no holder any more. */
export async function takeTurn(context: RunContext, runId: string, turn: Turn): Promise<Waiting | undefined> {
  const { lake, pipeline, postgres } = context;
  const { deadline, limitMinutes, standby, pollMilliseconds = 1000 } = turn;
  const life = deadline - Date.now();
  const run = await readRun(lake, { pipeline: pipeline.name, id: runId });
  const [place, tasks, began] = [{ lake, run }, postgresTasks(pipeline, run), Date.parse(run.startedAt)];

  const look = async () => {
    const [{ status }, ended, found] = await Promise.all([
      readRun(lake, run),
      endedTasks(lake, run),
      readSnapshot(place),
    ]);
    return { found, isOver: status !== 'running' || !!found?.ended || tasks.every(({ name }) => ended.includes(name)) };
  };
  const whileHeld = async ({ id }: Snapshot): Promise<string | undefined> => {
    for (; ; await sleep(pollMilliseconds)) {
      const { found, isOver } = await look();
      if (isOver || found?.id !== id) return undefined;
      if (Date.now() > began + limitMinutes * 60_000) return pastLimit(limitMinutes);
      if (Date.now() > deadline - Math.min(30_000, life / 5)) return notRelieved;
    }
  };

  const { found: previous, isOver } = await look();
  if (isOver) return undefined;
  await resumeRun(context, runId);
  if (previous ? Date.now() < (previous.handOverAt ?? Infinity) : standby) return waitingSince(began);

  const { holdOpen } = await import('../bronze/postgres/holder.js');
  const hold = { ...place, sources: tasks.map(({ source }) => source), previous, handOverAt: deadline - life / 2 };
  await holdOpen(postgres, hold, whileHeld).catch(async (error) => {
    if (!previous || !(error instanceof SnapshotLostError)) throw error;
    // The last holder may have left because every table is read. If not, the readers fail with this cause.
    await endSnapshot(place, previous.id, error.message);
  });
  return (await look()).isOver ? undefined : waitingSince(began);
}

import type pg from 'pg';
import type { RemoteEngine } from '../engine/remote.js';
import type { Lake } from '../lake/lake.js';
import { keepLease } from '../lake/lease.js';
import type { Manifest } from '../lake/manifest.js';
import { type Catalog, readRelease } from '../lake/releases.js';
import { type Run, readRun, readTaskResult } from '../lake/runs.js';
import type { Storage } from '../lake/storage/index.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';

/** What a step of a run works with. On AWS, each Lambda is given only the fields that its step needs. */
export interface RunContext {
  readonly pipeline: Pipeline;
  readonly lake: Lake;
  /** For file sources. */
  readonly landing?: Storage | undefined;
  /** For the snapshot and PostgreSQL sources. */
  readonly postgres?: pg.ClientConfig | undefined;
  /** For silver tables with pseudonyms. */
  readonly key?: (() => Promise<Buffer>) | undefined;
  /** For beginning and publishing. */
  readonly catalog?: Catalog | undefined;
  /** For tables that say `engine: athena`. */
  readonly athena?: RemoteEngine | undefined;
}

export function keyOfContext({ key }: RunContext): Promise<Buffer> {
  if (!key) throw new UsageError('This step needs the pseudonym key.');
  return key();
}

/** The run's record, once it is known to hold the lease still. */
export async function resumeRun({ lake, pipeline }: RunContext, id: string): Promise<Run> {
  await keepLease(lake, pipeline.name, id);
  return readRun(lake, { pipeline: pipeline.name, id });
}

export async function releasedTables(lake: Lake, run: Run): Promise<Record<string, Manifest>> {
  return run.base === undefined ? {} : { ...(await readRelease(lake, run.pipeline, run.base)).tables, ...run.replaced };
}

/** The versions that a run works with: its own tasks', and the last release's for the tables that it leaves out. */
export async function versionsOf(lake: Lake, run: Run, tables: readonly string[]): Promise<Manifest[]> {
  const released = tables.every((name) => run.tasks.includes(name)) ? {} : await releasedTables(lake, run);
  return Promise.all(
    tables.map(async (name) => {
      const left = run.tasks.includes(name) ? undefined : { status: 'reused', manifest: released[name] };
      // The suppression list may have changed a table that the run leaves out.
      const result = (await readTaskResult(lake, run, name)) ?? left;
      if (!result?.manifest || result.status === 'failed')
        throw new DataError(`${name} was not built by the run ${run.id}.`);
      return result.manifest;
    }),
  );
}

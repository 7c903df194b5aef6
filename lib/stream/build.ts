// One file goes through bronze, silver, the model and its checks as a batch would, but in a lake on scratch disk.
import { join } from 'node:path';
import type { Build } from '../engine/build.js';
import { parquetFiles, withSession } from '../engine/duckdb.js';
import { hidingValues } from '../engine/errors.js';
import { writeParquet } from '../engine/parquet.js';
import { checkTable } from '../gold/checks.js';
import { newId } from '../lake/control.js';
import { type Lake, openLake } from '../lake/lake.js';
import type { Counts, DataFile, Manifest } from '../lake/manifest.js';
import type { Run } from '../lake/runs.js';
import type { Storage } from '../lake/storage/index.js';
import { DataError } from '../pipeline/errors.js';
import { resolveParameters } from '../pipeline/parameters.js';
import { type Table, tablesIn } from '../pipeline/pipeline.js';
import { literal } from '../pipeline/quote.js';
import { builderOf } from '../run/builders.js';
import { limitProblem } from '../silver/limits.js';
import type { StreamPlace } from './ledger.js';

export interface CheckedRows {
  /** The scratch lake that holds the files. */
  readonly lake: Lake;
  readonly files: readonly DataFile[];
  readonly counts: Counts;
  readonly warnings: readonly string[];
}

/** `quarantine` is a local file of the rejected rows. */
export type Built = ({ readonly rows: CheckedRows } | { readonly problem: string }) & {
  readonly quarantine?: string | undefined;
};

type Workshop = Pick<Build, 'pipeline' | 'lake' | 'run'> & { readonly landing: Storage };

async function make(workshop: Workshop, table: Table, inputs: Manifest[]): Promise<Manifest> {
  const { pipeline, lake, run } = workshop;
  const place = { lake, pipeline: pipeline.name, table: table.name, layer: table.layer };
  const builder = await builderOf(
    workshop,
    { pipeline, lake, run, place, inputs, released: async () => undefined },
    table,
  );
  return builder.combine(await Promise.all((await builder.plan()).map((part) => builder.buildPart(part))));
}

async function checkedRows(
  workshop: Workshop,
  { stream }: StreamPlace,
  name: string,
  made: Manifest[],
): Promise<CheckedRows> {
  const silver = { ...stream.silver, checks: [...stream.silver.checks, ...stream.rules.checks] };
  for (const bronze of tablesIn(workshop.pipeline, 'bronze').filter((table) => silver.inputs.includes(table.name))) {
    made.push(await make(workshop, bronze, []));
  }
  const typed = await make(workshop, silver, [...made]);
  made.push(typed);
  const problem = limitProblem(silver, typed, undefined);
  if (problem) throw new DataError(problem.replace('fails the run', 'refuses the file'));

  const rows = await make(workshop, stream.model, [typed]);
  const { results } = await checkTable(workshop, stream.model, { [typed.name]: typed, [rows.name]: rows });
  const described = (status: string): string[] =>
    results
      .filter((result) => result.status === status)
      .map((result) => `${result.failing} rows against ${result.name} (${result.description})`);
  if (described('failed').length > 0) throw new DataError(`${name}: ${described('failed').join('; ')}.`);
  const warnings = [
    ...made.flatMap(({ notes }) => notes),
    ...[
      ...typed.findings.flatMap((each) =>
        each.action === 'warn' ? `${each.rows} rows against ${each.rule} (${each.description})` : [],
      ),
      ...described('warned'),
    ].map((warning) => `${name}: ${warning}`),
  ];
  return { lake: workshop.lake, files: rows.files, counts: typed.counts, warnings };
}

async function gatherRejects(
  lake: Lake,
  made: readonly Manifest[],
  name: string,
  path: string,
): Promise<string | undefined> {
  const paths = made.flatMap(({ quarantine }) => quarantine.map(({ key }) => lake.bronze.locate(key)));
  if (paths.length === 0) return undefined;
  const sql = `SELECT rule, ${literal(name)} AS file, line, record FROM ${parquetFiles(paths)}`;
  await withSession((session) => writeParquet(session, sql, path));
  return path;
}

/** Nothing here writes to the lake, so the file as received is kept nowhere. `path` is a local copy, or the file. */
export async function buildFile(
  place: StreamPlace & { readonly landing: Storage },
  { name, path }: { name: string; path: string },
  scratch: string,
): Promise<Built> {
  const { pipeline } = place;
  const lake = await openLake(join(scratch, 'lake'));
  const run: Run = {
    id: newId(),
    pipeline: pipeline.name,
    startedAt: new Date().toISOString(),
    status: 'running',
    parameters: resolveParameters(pipeline.parameters),
    tasks: [],
    allowShrink: true,
  };
  const list = async () => [{ key: name, bytes: 0, stamp: '', modified: new Date() }];
  const workshop = { pipeline, lake, run, landing: { ...place.landing, list, fetch: async () => path } };
  const made: Manifest[] = [];
  const result = await hidingValues(name, () => checkedRows(workshop, place, name, made)).then(
    (rows) => ({ rows }),
    (error) => (error instanceof DataError ? { problem: error.message } : Promise.reject(error)),
  );
  return { ...result, quarantine: await gatherRejects(lake, made, name, join(scratch, 'rejects.parquet')) };
}

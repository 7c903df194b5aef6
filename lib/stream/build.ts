// One file goes through bronze, silver, the model and its checks as a batch would, but in a lake on scratch disk.
import { mkdir, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Build, BuildRequest } from '../engine/build.js';
import { parquetFiles, withSession } from '../engine/duckdb.js';
import { hidingValues } from '../engine/errors.js';
import { writeParquet } from '../engine/parquet.js';
import { checkTable } from '../gold/checks.js';
import { newId } from '../lake/control.js';
import { type Lake, openLake, openStorage } from '../lake/lake.js';
import { type Counts, type Manifest, versionFolder } from '../lake/manifest.js';
import type { Storage } from '../lake/storage/index.js';
import { partitionFolders, type StreamPlace } from '../lake/streams/folders.js';
import { DataError, DiskFullError } from '../pipeline/errors.js';
import { resolveParameters } from '../pipeline/parameters.js';
import { type Table, tablesIn } from '../pipeline/pipeline.js';
import { literal } from '../pipeline/quote.js';
import { builderOf } from '../run/builders.js';
import { limitProblem } from '../silver/limits.js';
import type { LocalRows } from './rows.js';

export interface CheckedRows {
  readonly files: readonly LocalRows[];
  readonly counts: Counts;
  readonly warnings: readonly string[];
}

/** `quarantine` is a local file of the rejected rows. */
export type Built = ({ readonly rows: CheckedRows } | { readonly problem: string }) & {
  readonly quarantine?: string | undefined;
};

/** A lake on scratch disk, and a landing folder that holds the one file. */
type ScratchContext = Pick<Build, 'pipeline' | 'lake' | 'run'> & { readonly landing: Storage };

async function buildTable(context: ScratchContext, table: Table, inputs: Manifest[]): Promise<Manifest> {
  const { pipeline, lake, run } = context;
  const place = { lake, pipeline: pipeline.name, table: table.name, layer: table.layer };
  const builder = await builderOf(
    context,
    { pipeline, lake, run, place, inputs, released: async () => undefined },
    table,
  );
  return builder.combine(await Promise.all((await builder.plan()).map((part) => builder.buildPart(part))));
}

async function checkedRows(
  context: ScratchContext,
  { stream }: StreamPlace,
  name: string,
  made: Manifest[],
): Promise<CheckedRows> {
  const silver = { ...stream.silver, checks: [...stream.silver.checks, ...stream.rules.checks] };
  for (const bronze of tablesIn(context.pipeline, 'bronze').filter((table) => silver.inputs.includes(table.name))) {
    made.push(await buildTable(context, bronze, []));
  }
  const typed = await buildTable(context, silver, [...made]);
  made.push(typed);
  const problem = limitProblem(silver, typed, undefined);
  if (problem) throw new DataError(problem.replace('fails the run', 'refuses the file'));

  const rows = await buildTable(context, stream.model, [typed]);
  const { results } = await checkTable(context, stream.model, { [typed.name]: typed, [rows.name]: rows });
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
  const folder = versionFolder(context.pipeline.name, rows.name, rows.version);
  const files = rows.files.map((file) => ({
    path: context.lake.gold.locate(file.key),
    folders: partitionFolders(file.key, folder),
    rows: file.rows,
  }));
  return { files, counts: typed.counts, warnings };
}

async function combineRejects(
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
  place: StreamPlace,
  { name, path }: { name: string; path: string },
  scratch: string,
): Promise<Built> {
  const { pipeline } = place;
  const lake = await openLake(join(scratch, 'lake'));
  const landing = await openStorage(join(scratch, 'landing'));
  await mkdir(dirname(landing.locate(name)), { recursive: true });
  await symlink(path, landing.locate(name));
  const request: BuildRequest = {
    id: newId(),
    pipeline: pipeline.name,
    startedAt: new Date().toISOString(),
    parameters: resolveParameters(pipeline.parameters),
    allowShrink: true,
  };
  const context = { pipeline, lake, run: request, landing };
  const made: Manifest[] = [];
  const result = await hidingValues(name, () => checkedRows(context, place, name, made)).then(
    (rows) => ({ rows }),
    (error) =>
      error instanceof DataError && !(error instanceof DiskFullError)
        ? { problem: error.message }
        : Promise.reject(error),
  );
  return { ...result, quarantine: await combineRejects(lake, made, name, join(scratch, 'rejects.parquet')) };
}

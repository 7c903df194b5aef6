import { parquetFiles, withSession } from '../engine/duckdb.js';
import type { QueryResult } from '../engine/result.js';
import { select } from '../engine/select.js';
import type { Lake } from '../lake/lake.js';
import { isWhole, type Manifest } from '../lake/manifest.js';
import { currentRelease } from '../lake/releases.js';
import { readTaskResults, runIds } from '../lake/runs.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { literal } from '../pipeline/quote.js';
import { streamRejects } from '../stream/rejects.js';

/** The last run's versions, published or not: the run that rejects have stopped is the one to look into. */
async function latestVersions(lake: Lake, { name: pipeline, streams }: Pipeline): Promise<Map<string, Manifest>> {
  const [id] = await runIds(lake, pipeline);
  const release = await currentRelease(lake, pipeline);
  if (id === undefined && !release && streams.length === 0)
    throw new DataError(`${lake.control.locate(pipeline)} has no run yet.`);
  // A rollback is later than the run that it undid.
  const results = id === undefined || id < (release?.id ?? '') ? [] : await readTaskResults(lake, { pipeline, id });
  const manifests = [...Object.values(release?.tables ?? {}), ...results.flatMap((result) => result.manifest ?? [])];
  return new Map(manifests.map((manifest) => [manifest.name, manifest]));
}

const noRejects = `SELECT '' AS "table", '' AS rule, '' AS file, 0 AS line, '' AS record WHERE false`;

/** The quarantined rows of one table or of all. `values` adds each row as received, which identifies people. */
export async function readRejects<T>(
  lake: Lake,
  pipeline: Pipeline,
  { table, values = false }: { table?: string | undefined; values?: boolean | undefined },
  read: (result: QueryResult) => Promise<T>,
): Promise<T> {
  const silver = tablesIn(pipeline, 'silver');
  const chosen = silver.filter(
    ({ name, inputs, source }) => !table || [name, ...inputs, source.name].includes(table.toLowerCase()),
  );
  const streams = pipeline.streams.filter(({ name }) => !table || name === table.toLowerCase());
  if (table && chosen.length + streams.length === 0) {
    const known = [...silver, ...pipeline.streams].map(({ name }) => name);
    throw new UsageError(`No table ${table} has rejects. These can: ${known.join(', ')}.`);
  }
  const versions = await latestVersions(lake, pipeline);
  return withSession(async (session) => {
    const selects = [noRejects];
    for (const { name, inputs } of chosen) {
      for (const manifest of [...inputs, name].flatMap((each) => versions.get(each) ?? [])) {
        if (!(await isWhole({ lake, layer: 'bronze' }, { ...manifest, files: [] }))) {
          throw new DataError(`The quarantine of ${name} has expired with the bronze zone. Run again to see its rows.`);
        }
        for (const { key, source } of manifest.quarantine) {
          const file = parquetFiles([await lake.bronze.fetch(key, session.scratch)]);
          selects.push(`SELECT ${literal(name)}, rule, ${literal(source)}, line, record FROM ${file}`);
        }
      }
    }
    for (const stream of streams) selects.push(...(await streamRejects({ lake, pipeline, stream }, session.scratch)));
    const columns = values ? '*' : '* EXCLUDE (record)';
    return read(
      await select(session, `SELECT ${columns} FROM (${selects.join(' UNION ALL ')}) ORDER BY "table", file, line`),
    );
  });
}

import { parquetFiles, withSession } from '../engine/duckdb.js';
import type { QueryResult } from '../engine/result.js';
import { select } from '../engine/select.js';
import type { Lake } from '../lake/lake.js';
import { isWhole, type Manifest } from '../lake/manifest.js';
import { DataError } from '../pipeline/errors.js';
import type { Pipeline, SilverTable } from '../pipeline/pipeline.js';
import { literal } from '../pipeline/quote.js';
import { streamRejects } from '../stream/rejects.js';

const noRejects = `SELECT '' AS "table", '' AS rule, '' AS file, 0 AS line, '' AS record WHERE false`;

interface Chosen {
  readonly silver: readonly SilverTable[];
  readonly streams: Pipeline['streams'];
  readonly versions: Readonly<Record<string, Manifest>>;
}

/** The quarantined rows of these tables, with rule, file and line. `values` adds each row as it was received. */
export function quarantinedRows(
  lake: Lake,
  pipeline: Pipeline,
  { silver, streams, versions }: Chosen,
  values: boolean,
): Promise<QueryResult> {
  return withSession(async (session) => {
    const selects = [noRejects];
    for (const { name, inputs } of silver) {
      for (const manifest of [...inputs, name].flatMap((each) => versions[each] ?? [])) {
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
    return select(session, `SELECT ${columns} FROM (${selects.join(' UNION ALL ')}) ORDER BY "table", file, line`);
  });
}

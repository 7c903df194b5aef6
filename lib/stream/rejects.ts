import { parquetFiles } from '../engine/duckdb.js';
import { fetchFiles } from '../lake/versions.js';
import { literal } from '../pipeline/quote.js';
import { listSetAside, type StreamPlace } from './ledger.js';
import { committedFiles } from './tables.js';

/** Queries of table, rule, file, line and record: a stream's rejected rows, and a row for each file that is set aside. */
export async function streamRejects(place: StreamPlace, scratch: string): Promise<string[]> {
  const table = literal(place.stream.name);
  const { files } = await committedFiles(place, 'bronze');
  const paths = await fetchFiles(
    place.lake,
    { layer: 'bronze', files: files.map((file) => ({ ...file, partition: {} })) },
    scratch,
  );
  const refused = (await listSetAside(place)).map(
    ({ name, reason }) => `(${table}, ${literal(`set aside: ${reason}`)}, ${literal(name)}, NULL, NULL)`,
  );
  return [
    ...(paths.length > 0 ? [`SELECT ${table}, rule, file, line, record FROM ${parquetFiles(paths)}`] : []),
    ...(refused.length > 0 ? [`SELECT * FROM (VALUES ${refused.join(', ')})`] : []),
  ];
}

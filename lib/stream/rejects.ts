import { parquetFiles } from '../engine/duckdb.js';
import { commitOf, quarantineFolder, type StreamPlace } from '../lake/streams/folders.js';
import { readHead } from '../lake/streams/head.js';
import { setAsideRecords } from '../lake/streams/records.js';
import { fetchFiles } from '../lake/versions.js';
import { literal } from '../pipeline/quote.js';

/** Queries of table, rule, file, line and record: a stream's rejected rows, and a row for each file that is set aside. */
export async function streamRejects(place: StreamPlace, scratch: string): Promise<string[]> {
  const table = literal(place.stream.name);
  const { commit, pendingCleanup } = (await readHead(place)).value;
  // The head does not list these files, since they expire with the bronze zone.
  const files = (await place.lake.bronze.list(quarantineFolder(place))).filter(
    ({ key }) => (commitOf(key) ?? Infinity) <= commit && !pendingCleanup?.remove.bronze.includes(key),
  );
  const paths = await fetchFiles(
    place.lake,
    { layer: 'bronze', files: files.map((file) => ({ ...file, partition: {} })) },
    scratch,
  );
  const refused = [...(await setAsideRecords.list(place)).values()].map(
    ({ name, reason }) => `(${table}, ${literal(`set aside: ${reason}`)}, ${literal(name)}, NULL, NULL)`,
  );
  return [
    ...(paths.length > 0 ? [`SELECT ${table}, rule, file, line, record FROM ${parquetFiles(paths)}`] : []),
    ...(refused.length > 0 ? [`SELECT * FROM (VALUES ${refused.join(', ')})`] : []),
  ];
}

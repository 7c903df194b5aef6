// What is wrong with a stream: its head, its files and its records are compared with each other.
import type { FileCheck } from '../lake/integrity.js';
import type { Damage } from '../lake/storage/damage.js';
import { currentKey, recordsFolder, type StreamPlace } from '../lake/streams/folders.js';
import { type Head, readLatestHead } from '../lake/streams/head.js';
import { lacksRecords, readRecorded } from '../lake/streams/recorded.js';
import type { RowsFile } from '../lake/streams/records.js';
import { fileProblem } from './files.js';
import { controlProblem } from './releases.js';
import type { Problem } from './report.js';

/** The damaged files of the table. A head of format 1 lists only the files that are there, so the records add theirs. */
export function damagedRows(
  { lake }: StreamPlace,
  head: Head,
  recorded: readonly RowsFile[],
  check: FileCheck,
): Promise<Damage[]> {
  return check(lake.gold, [...new Map([...head.files, ...recorded].map((file) => [file.key, file])).values()]);
}

/** Each total's latest version, and the copy of it that Athena reads. */
export async function totalProblems(place: StreamPlace, head: Head, check: FileCheck): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const [name, file] of Object.entries(head.totalFiles)) {
    const copies = head.pendingCleanup ? [] : [{ ...file, key: currentKey(place, name), etag: undefined }];
    for (const damage of await check(place.lake.gold, [file, ...copies]))
      problems.push(fileProblem(place.lake.gold, name, damage));
  }
  return problems;
}

export async function streamProblems(place: StreamPlace, check: FileCheck): Promise<Problem[]> {
  const { lake, stream } = place;
  try {
    const { value: head } = await readLatestHead(place);
    // Until a commit's clean-up is done, the records are behind the head.
    const recorded = head.pendingCleanup ? undefined : await readRecorded(place);
    const rows = await damagedRows(place, head, recorded?.files ?? [], check);
    const problems = [
      ...rows.map((damage) => fileProblem(lake.gold, stream.name, damage)),
      ...(await totalProblems(place, head, check)),
    ];
    if (recorded && (await lacksRecords(place, head, recorded))) {
      const file = lake.control.locate(recordsFolder(place));
      const message = `${stream.name}: records of its dropped files are missing from ${file}.`;
      problems.push({ problem: 'missing', file, table: stream.name, releases: [], message });
    }
    return problems;
  } catch (error) {
    return [controlProblem(error, stream.name)];
  }
}

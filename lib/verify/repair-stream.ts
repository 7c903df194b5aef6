// Mends a stream: its head from its records, and its totals from its rows. Damaged rows can only be dropped.
import { withSession } from '../engine/duckdb.js';
import { DamagedFileError, undefinedIfDamaged } from '../lake/control.js';
import { sumCounts } from '../lake/manifest.js';
import type { Damage } from '../lake/storage/damage.js';
import { commitOf, recordsFolder, rowsFolder, type StreamPlace } from '../lake/streams/folders.js';
import { type Head, readLastCommit, spanWith } from '../lake/streams/head.js';
import { type Recorded, readRecorded } from '../lake/streams/recorded.js';
import { nameRecords } from '../lake/streams/records.js';
import { deleteRows, storeCompacted } from '../stream/compaction.js';
import { blankHead, keysOfCommits, recomputeTotals } from '../stream/maintenance.js';
import { writeTotals } from '../stream/totals.js';
import { type StreamContext, type StreamWriter, withWriter } from '../stream/writer.js';
import { fullCheck } from './files.js';
import { damagedRows, totalProblems } from './streams.js';

const tally = (contents: Recorded['contents']): Pick<Head, 'contents' | 'counts'> => ({
  contents: contents.size,
  counts: sumCounts([...contents.values()].map(({ counts }) => counts)),
});

/** A head without totals. Throws when a committed file has no record, since that head would leave its rows out. */
async function headFromRecords(place: StreamPlace): Promise<Head> {
  const { contents, files } = await readRecorded(place);
  const [blank, lastCommit] = [await blankHead(place), await readLastCommit(place)];
  const recorded = new Set(files.map(({ key }) => key));
  const unrecorded = (await keysOfCommits(place.lake.gold, rowsFolder(place))).filter((key) => !recorded.has(key));
  if (unrecorded.some((key) => (commitOf(key) ?? 0) <= (lastCommit ?? Infinity))) {
    throw new DamagedFileError(
      place.lake.control.locate(recordsFolder(place)),
      'missing',
      'The head cannot be made again.',
    );
  }
  // Files of a commit that did not end are deleted as after any crash.
  await place.lake.gold.remove(unrecorded);
  return { ...blank, ...tally(contents), files, span: spanWith(blank, files) };
}

/** Deletes all the rows of the dropped files that have some in a damaged file, and returns their names. */
async function forgetFiles(
  place: StreamPlace,
  { head, commit }: StreamWriter,
  { contents, compacted }: Recorded,
  damage: readonly Damage[],
): Promise<string[]> {
  const sourcesOf = (key: string) => compacted.find(({ file }) => file.key === key)?.sources ?? [{ key }];
  const lost = new Set(damage.flatMap(({ key }) => sourcesOf(key)).map(({ key }) => key));
  const forgotten = new Map([...contents].filter(([, { files }]) => files.some(({ key }) => lost.has(key))));
  const names = [...forgotten.values()].flatMap((content) => content.names);
  const keys = new Set([...forgotten.values()].flatMap(({ files }) => files.map(({ key }) => key)));
  await commit((number) =>
    withSession(async (session) => {
      const { replaced, rewritten } = await deleteRows(session, place, head, keys, { lost: true });
      const stored = await storeCompacted(place, number, rewritten, replaced);
      const files = [...head.files.filter((file) => !replaced.includes(file)), ...stored.files];
      const totals = await writeTotals(session, place, number, { ...head, files, totalFiles: {} });
      const removed = [...forgotten.keys(), ...names.map((name) => nameRecords.key(place, name))];
      return {
        head: { files, ...totals, ...tally(new Map([...contents].filter(([key]) => !forgotten.has(key)))) },
        records: { ...stored.records, ...Object.fromEntries(removed.map((key) => [key, null])) },
        remove: { bronze: [...forgotten.values()].flatMap(({ quarantine }) => quarantine ?? []) },
      };
    }),
  );
  return names;
}

/** Returns what it did. A stream whose records are lost or damaged is left as it is. */
export async function repairStream(context: StreamContext, dropHistory: boolean): Promise<string[]> {
  const { name } = context.stream;
  const { check } = fullCheck();
  const repairs: string[] = [];
  const makeHead = async (): Promise<Head> => {
    const head = await headFromRecords(context);
    repairs.push(`Made the head of ${name} again from its records. It has the rows of ${head.contents} dropped files.`);
    return head;
  };
  const repair = async (writer: StreamWriter): Promise<void> => {
    // The head remembers what it last told the catalog, which a new stack or a restore makes untrue.
    if (writer.head.commit > 0) await context.syncCatalog?.(context, writer.head);
    const recorded = await readRecorded(context);
    const damage = await damagedRows(context, writer.head, recorded.files, check);
    if (damage.length > 0 && dropHistory) {
      const names = await forgetFiles(context, writer, recorded, damage);
      repairs.push(
        `Deleted from ${name} the rows of ${names.join(', ')}. \`lakehouse watch\` ingests again those that are still there.`,
      );
    } else if (
      damage.length === 0 &&
      (repairs.length > 0 || (await totalProblems(context, writer.head, check)).length > 0)
    ) {
      await recomputeTotals(context, writer);
      repairs.push(`Computed the totals of ${name} again from its rows.`);
    }
  };
  await withWriter(context, repair, makeHead).catch(undefinedIfDamaged);
  return repairs;
}

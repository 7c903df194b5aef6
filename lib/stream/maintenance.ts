// Commits that no dropped file causes: a change of the definition, and a restart.
import { withSession } from '../engine/duckdb.js';
import { seeBackups } from '../lake/control.js';
import { noRows } from '../lake/manifest.js';
import type { Storage } from '../lake/storage/index.js';
import {
  commitOf,
  quarantineFolder,
  recordsFolder,
  rowsFolder,
  type StreamPlace,
  totalFolder,
} from '../lake/streams/folders.js';
import { emptyHead, type Head, readLastCommit, readLatestHead, shapeOf } from '../lake/streams/head.js';
import { lacksRecords, readRecorded } from '../lake/streams/recorded.js';
import { digestOf } from '../lake/streams/records.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import { totalShapes, writeTotals } from './totals.js';
import { isClean, type StreamContext, type StreamWriter, withWriter } from './writer.js';

const storedForm = ({ columns, partitions }: Head['table']): string =>
  digestOf([columns.map(({ name, type }) => [name, type]), partitions]);

const followsDefinition = (context: StreamContext, { table, totals }: Head): boolean =>
  digestOf([table, totals]) === digestOf([shapeOf(context.stream.model), totalShapes(context)]);

/** Computes every total from the whole table, as the definition now gives them. */
export async function recomputeTotals(context: StreamContext, { head, commit }: StreamWriter): Promise<void> {
  const { pipeline, stream } = context;
  const table = shapeOf(stream.model);
  if (head.contents > 0 && storedForm(head.table) !== storedForm(table)) {
    throw new UsageError(
      `The rows of ${stream.name} have other columns or partitions than its definition now gives. Put it back, or ` +
        `empty the stream and ingest its files again with \`lakehouse watch ${pipeline.name} --restart\`.`,
    );
  }
  await commit(async (number) => {
    const totals = await withSession((session) => writeTotals(session, context, number, { ...head, totalFiles: {} }));
    return { head: { table, ...totals } };
  });
}

/** A new or changed total is computed once from the whole table. Rows with other columns cannot join the old ones. */
export async function applyDefinition(context: StreamContext, writer: StreamWriter): Promise<void> {
  if (!followsDefinition(context, writer.head)) await recomputeTotals(context, writer);
}

/** Finishes an interrupted commit, migrates format 1, and applies a changed definition. Usually it only reads the head. */
export async function prepareStream(context: StreamContext): Promise<void> {
  const stored = await readLatestHead(context);
  if (isClean(context, stored) && followsDefinition(context, stored.value)) return;
  await withWriter(context, (writer) => applyDefinition(context, writer));
}

/** It reads every record, so it is for the start of a watch and not for each drop. */
export async function refuseLostRecords(place: StreamPlace): Promise<void> {
  const { value: head, tag } = await readLatestHead(place);
  if (head.pendingCleanup || !(await lacksRecords(place, head, await readRecorded(place)))) return;
  // The records follow the head, so they prove nothing if another writer has committed meanwhile.
  if ((await readLatestHead(place)).tag !== tag) return;
  throw new DataError(
    `Records are missing from ${place.lake.control.locate(recordsFolder(place))}, so files would be counted twice. Restore the lake ` +
      `from a backup ${seeBackups}, or empty the stream and ingest its files again with \`lakehouse watch ${place.pipeline.name} --restart\`.`,
  );
}

/** The keys of the files that commits wrote in a folder. */
export async function keysOfCommits(storage: Storage, folder: string): Promise<string[]> {
  return (await storage.list(folder)).flatMap(({ key }) => (commitOf(key) === undefined ? [] : key));
}

/** In place of a lost head: it lists no rows, and its next commit has a number that no file has. */
export async function blankHead(place: StreamPlace): Promise<Head> {
  const { gold, bronze } = place.lake;
  const totals = await Promise.all(place.stream.totals.map(({ name }) => gold.list(totalFolder(place, name))));
  const oldTotalFiles = totals.flat().flatMap(({ key }) => (key.includes('/current/') ? [] : key));
  const keys = [
    ...(await keysOfCommits(gold, rowsFolder(place))),
    ...(await keysOfCommits(bronze, quarantineFolder(place))),
    ...oldTotalFiles,
  ];
  const commit = keys.reduce((last, key) => Math.max(last, commitOf(key) ?? 0), (await readLastCommit(place)) ?? 0);
  return { ...emptyHead(place.stream), commit, oldTotalFiles };
}

/** Deletes all the rows, and forgets every file. It works on a stream whose head is lost, too. */
export function truncateStream(context: StreamContext): Promise<void> {
  const { gold, bronze, control } = context.lake;
  const truncate = async ({ head, commit }: StreamWriter): Promise<void> => {
    const remove = {
      gold: await keysOfCommits(gold, rowsFolder(context)),
      bronze: await keysOfCommits(bronze, quarantineFolder(context)),
    };
    const records = Object.fromEntries((await control.list(recordsFolder(context))).map(({ key }) => [key, null]));
    const empty = { table: shapeOf(context.stream.model), span: {}, files: [], contents: 0, counts: noRows };
    await commit(async (number) => {
      const totals = await withSession((session) =>
        writeTotals(session, context, number, { ...head, ...empty, totalFiles: {} }),
      );
      return { head: { ...empty, ...totals }, records, remove };
    });
  };
  return withWriter(context, truncate, () => blankHead(context));
}

// A silver table is its parts. Only a part that loses a repeated row is written a second time.
import { digestAggregates, isSameContent, readDigest } from '../engine/digest.js';
import { type Session, withSession } from '../engine/duckdb.js';
import { newId } from '../lake/control.js';
import { type DataFile, type Finding, type Manifest, type Part, sumCounts, versionFolder } from '../lake/manifest.js';
import { findDamage } from '../lake/storage/damage.js';
import type { Batch } from './batches.js';
import { storedColumns } from './duplicates.js';
import { type FileRejects, findingsOf, rejectsOfFile } from './findings.js';
import { quarantineRows } from './quarantine.js';
import { attachBronze, partIndex } from './reading.js';
import { type BuiltBatch, findRepeats, hasLines, numberedRows, suspectAcrossParts } from './repeats.js';
import { duplicateKeyFinding, rulesOf, warningFlag } from './rules.js';
import { storeRows, versionOf } from './store.js';
import type { SilverTask } from './task.js';

/** What a table is, beyond the sum of its parts. */
export interface Merged {
  readonly batches: readonly BuiltBatch[];
  readonly files: DataFile[];
  readonly duplicates: number;
  readonly conflicts: number;
  /** The warnings of removed rows are taken back, as negative counts. */
  readonly findings: Finding[];
  readonly rejectsByFile: FileRejects[];
  readonly quarantine: Part['quarantine'];
}

function unchanged(batches: readonly BuiltBatch[]): Merged {
  const files = batches.flatMap(({ part }) => part.files);
  return { batches, files, duplicates: 0, conflicts: 0, findings: [], rejectsByFile: [], quarantine: [] };
}

/** The files that an earlier merge rewrote. Athena reads whole folders, so one that shares its folder is left out. */
function rewrittenFiles(released: Manifest | undefined, batches: readonly BuiltBatch[]): DataFile[] {
  const { files = [], parts = [] } = released ?? {};
  // A part in common proves that those files have today's columns, and are shuffled if today's must be.
  if (!parts.some(({ digest }) => batches.some(({ part }) => part.digest === digest))) return [];
  const folders = [...files.map(versionOf), ...parts.map(({ version }) => version)];
  return files.filter((file) => folders.indexOf(versionOf(file)) === folders.lastIndexOf(versionOf(file)));
}

async function warningsTakenBack(session: Session, { build, table }: SilverTask): Promise<Finding[]> {
  const [counts] = await session.rows(`SELECT count_if(COLUMNS('^_warning_|^_conflict$')) FROM repeats`);
  const removed = (index: number): number => Number(counts?.[warningFlag(index)] ?? 0);
  return findingsOf(
    rulesOf(build.pipeline, table).map((rule, at) => ({ rule, rows: -removed(at), causes: undefined })),
  );
}

/** Quarantines the rows of one part whose key an earlier, different row has. */
async function rejectConflicts(session: Session, task: SilverTask, batch: Batch, index: number) {
  const { build, table } = task;
  const conflicts = `FROM repeats WHERE _conflict AND _part = ${index}`;
  await attachBronze(session, build, table.source, ...batch.bronze);
  const quarantine = await quarantineRows(session, task, batch, `SELECT _line, 'duplicate_key' AS _rule ${conflicts}`);
  // A file is not blamed for the keys of another.
  const own = await session.rows(`SELECT ${partIndex} AS file, count(*) AS n ${conflicts} AND _in_file GROUP BY ALL`);
  const rejectsByFile = own.flatMap(({ file, n }) => {
    const bronze = table.source.kind === 'files' && batch.bronze[Number(file)];
    return bronze ? rejectsOfFile(bronze, [duplicateKeyFinding(table, Number(n))]) : [];
  });
  return { quarantine, rejectsByFile };
}

/** A part's file less its repeats. Digests add up, so an `earlier` file of the same rows is found without writing one. */
async function withoutRepeats(
  session: Session,
  task: SilverTask,
  { index, part, path }: { index: number; part: Part; path: string },
  earlier: readonly DataFile[],
): Promise<DataFile> {
  const isLost = `_row IN (SELECT _row FROM repeats WHERE _part = ${index})`;
  const [lost = {}] = await session.rows(
    `SELECT ${digestAggregates(task.table.columns)} FROM suspected WHERE _part = ${index} AND ${isLost}`,
  );
  for (const file of earlier.filter((each) => isSameContent([each, readDigest(lost)], part.files))) {
    if ((await findDamage(task.build.lake.silver, [file])).length === 0) return file;
  }
  const sql = `SELECT ${storedColumns(task.table)} FROM ${numberedRows(task, [path])} WHERE NOT ${isLost}`;
  return storeRows(session, task, sql);
}

/** Returns the batches that must be built again first, when the source lines of some that have suspects are gone. */
async function mergeOnDuckDb(
  session: Session,
  task: SilverTask,
  batches: readonly BuiltBatch[],
): Promise<Merged | BuiltBatch[]> {
  const { paths, indexes } = await suspectAcrossParts(
    session,
    task,
    batches.map(({ part }) => part),
  );
  const suspected = new Map([...batches.entries()].filter(([index]) => indexes.includes(index)));
  if (suspected.size === 0) return unchanged(batches);
  const expired: BuiltBatch[] = [];
  for (const batch of suspected.values()) if (!(await hasLines(task, batch.part))) expired.push(batch);
  if (expired.length > 0) return expired;

  await findRepeats(session, task, suspected);
  const losses = await session.rows(
    'SELECT _part, count(*) AS rows, count(*) FILTER (_conflict) AS conflicts FROM repeats GROUP BY _part',
  );
  const merged = { ...unchanged([]), batches, findings: await warningsTakenBack(session, task) };
  const earlier = rewrittenFiles(await task.build.released(), batches);
  for (const [index, batch] of batches.entries()) {
    const loss = losses.find(({ _part }) => Number(_part) === index);
    const [rows, conflicts] = [Number(loss?.rows ?? 0), Number(loss?.conflicts ?? 0)];
    merged.duplicates += rows - conflicts;
    merged.conflicts += conflicts;
    if (conflicts > 0) {
      const { quarantine, rejectsByFile } = await rejectConflicts(session, task, batch, index);
      merged.quarantine.push(...quarantine);
      merged.rejectsByFile.push(...rejectsByFile);
    }
    if (rows === 0) merged.files.push(...batch.part.files);
    else if (rows < batch.part.counts.written) {
      const unused = earlier.filter(({ key }) => !merged.files.some((file) => file.key === key));
      merged.files.push(
        await withoutRepeats(session, task, { index, part: batch.part, path: paths[index] ?? '' }, unused),
      );
    }
  }
  return merged;
}

/** Athena writes the whole table again. It sees no bronze, so it cannot compare source rows. */
async function mergeOnAthena({ build, table }: SilverTask, batches: readonly BuiltBatch[]) {
  if (table.engine !== 'athena' || table.comparesSource) return undefined;
  const parts = batches.map(({ part }) => part);
  const offered = sumCounts(parts.map(({ counts }) => counts)).written;
  const written = await build.athena?.mergeParts(table, parts, versionFolder(build.pipeline.name, table.name, newId()));
  return written && { ...unchanged(batches), files: written.files, duplicates: offered - written.rows };
}

export async function mergeParts(
  task: SilverTask,
  batches: readonly BuiltBatch[],
  rebuild: (batch: BuiltBatch) => Promise<BuiltBatch>,
): Promise<Merged> {
  const canRepeat = task.table.duplicates === 'remove' && (batches.length > 1 || batches[0]?.part.repeatsKey);
  if (!canRepeat) return unchanged(batches);
  const merged =
    (await mergeOnAthena(task, batches)) ?? (await withSession((session) => mergeOnDuckDb(session, task, batches)));
  if (!Array.isArray(merged)) return merged;
  const renewed: BuiltBatch[] = [];
  for (const batch of batches) renewed.push(merged.includes(batch) ? await rebuild(batch) : batch);
  return mergeParts(task, renewed, rebuild);
}

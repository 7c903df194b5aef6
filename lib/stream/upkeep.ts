// Commits that no file causes.
import { UsageError } from '../pipeline/errors.js';
import { isTidy, type Journal, type StreamContext, withJournal } from './journal.js';
import { digestOf, emptyHead, type Head, readHead, recordsFolder, shapeOf } from './ledger.js';
import { committedFiles, rowsTable } from './tables.js';
import { totalShapes, writeEdition } from './totals.js';

const storedForm = ({ columns, partitions }: Head['table']): string =>
  digestOf([columns.map(({ name, type }) => [name, type]), partitions]);

const followsDefinition = (context: StreamContext, { table, totals }: Head): boolean =>
  digestOf([table, totals]) === digestOf([shapeOf(context.stream.model), totalShapes(context)]);

/** A new or changed total is computed once from the whole table. Rows in other columns cannot be mixed with the old. */
export async function adoptDefinition(context: StreamContext, journal: Journal): Promise<void> {
  const { head } = journal;
  if (followsDefinition(context, head)) return;
  const { lake, pipeline, stream } = context;
  const table = shapeOf(stream.model);
  if (head.contents > 0 && storedForm(head.table) !== storedForm(table)) {
    throw new UsageError(
      `The rows of ${stream.name} have other columns or partitions than its definition now gives. Put it back, or ` +
        `empty the stream and take its files in again with \`lakehouse watch ${pipeline.name} --restart\`.`,
    );
  }
  const { files } = rowsTable(context, head, (await committedFiles(context, 'gold')).files);
  await journal.commit(async () => {
    const edition = await writeEdition(context, head, [{ lake, files, sign: 1 }], true);
    const sequel = { records: {}, remove: { gold: [], bronze: [] }, newTotals: true };
    return { table, totals: totalShapes(context), ...edition, sequel };
  });
}

/** Makes the records say what the head says, and the head what the definition says. Usually it only reads the head. */
export async function catchUp(context: StreamContext): Promise<void> {
  const { value: head } = await readHead(context);
  if (isTidy(context, head) && followsDefinition(context, head)) return;
  await withJournal(context, (journal) => adoptDefinition(context, journal));
}

/** Removes all the rows, and forgets every file. */
export function emptyStream(context: StreamContext): Promise<void> {
  const { lake, stream } = context;
  return withJournal(context, async ({ head, commit }) => {
    const keys = async (zone: 'gold' | 'bronze') => (await committedFiles(context, zone)).files.map(({ key }) => key);
    const remove = { gold: await keys('gold'), bronze: await keys('bronze') };
    const records = Object.fromEntries((await lake.control.list(recordsFolder(context))).map(({ key }) => [key, null]));
    await commit(async () => {
      const edition = await writeEdition(context, head, [{ lake, files: [], sign: 1 }], true);
      const sequel = { records, remove, newTotals: true };
      return { ...emptyHead(stream), totals: totalShapes(context), ...edition, sequel };
    });
  });
}

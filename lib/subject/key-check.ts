// key.json says which key made the lake's pseudonyms. When it is lost, the first key given must not take its place.
import { withSession } from '../engine/duckdb.js';
import { attachTable } from '../engine/views.js';
import { seeBackups } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import { isWhole } from '../lake/manifest.js';
import { currentRelease, type Release } from '../lake/releases.js';
import { DataError } from '../pipeline/errors.js';
import { type Pipeline, type SilverTable, tablesIn } from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';
import { checkKey, readKeyRecord } from '../silver/key.js';
import { bitsAsHex, pseudonymBits } from '../silver/pseudonym.js';
import { openBronze } from '../silver/reading.js';
import { typedRows } from '../silver/select.js';

interface Stored {
  readonly lake: Lake;
  readonly pipeline: Pipeline;
}

/** Whether the key turns a released table's bronze into its pseudonyms. Undefined when the table holds none. */
function keyMade(
  { lake, pipeline }: Stored,
  release: Release,
  table: SilverTable,
  key: Buffer,
): Promise<boolean | undefined> {
  return withSession(async (session) => {
    const version = release.tables[table.name];
    const column = table.columns.find(
      ({ name, pseudonym }) => pseudonym && version?.columns.some((each) => each.name === name),
    );
    if (!version || !column?.pseudonym) return undefined;
    await attachTable(session, lake, version, 'released');
    const text = `CAST(${identifier(column.name)} AS VARCHAR)`;
    const pseudonyms = `SELECT ${text} FROM released WHERE regexp_full_match(${text}, '[0-9a-f]{32}')`;
    if ((await session.rows(`${pseudonyms} LIMIT 1`)).length === 0) return undefined;
    const made = bitsAsHex(pseudonymBits(session, key, column.pseudonym.domain, text));
    for (const part of release.tables[table.inputs[0] ?? '']?.parts ?? []) {
      if (!(await isWhole({ lake, layer: 'bronze' }, part))) continue;
      const rows = typedRows(table, await openBronze(session, { lake, pipeline, run: release }, table, part));
      if ((await session.rows(`SELECT 1 FROM (${rows}) WHERE ${made} IN (${pseudonyms}) LIMIT 1`)).length > 0)
        return true;
    }
    return false;
  });
}

/** A lake that has pseudonyms and no record of its key takes only the key that gives those pseudonyms. */
export async function refuseUnprovedKey(context: Stored, key: Buffer): Promise<void> {
  const { lake, pipeline } = context;
  const release = (await readKeyRecord(lake, pipeline.name)) ? undefined : await currentRelease(lake, pipeline.name);
  let proved: boolean | undefined;
  for (const table of release ? tablesIn(pipeline, 'silver') : [])
    if (release && !proved) proved = (await keyMade(context, release, table, key)) ?? proved;
  if (proved === false) {
    throw new DataError(
      `${lake.control.locate(`${pipeline.name}/key.json`)} is missing, and bronze does not show that this key made the ` +
        `lake's pseudonyms. Give the lake's key, or restore that file from a backup ${seeBackups}.`,
    );
  }
}

/** `checkKey`, once the key is known not to take the place of one whose record is lost. */
export async function checkLakeKey(context: Stored, key: Buffer, runId?: string): Promise<void> {
  await refuseUnprovedKey(context, key);
  await checkKey(context.lake, { pipeline: context.pipeline.name, id: runId }, key);
}

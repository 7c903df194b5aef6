// A table with history is made of today's rows and of the last release's, and of nothing else. Its versions are never
// looked up by fingerprint: one that a failed run built, or that a rollback undid, has load times that must not come back.
import { createHash } from 'node:crypto';
import { type Build, clockRead, fingerprint, withParameters } from '../../engine/build.js';
import { contentDigest } from '../../engine/digest.js';
import { type Session, withSession } from '../../engine/duckdb.js';
import { castColumns } from '../../engine/views.js';
import { newId, seeBackups } from '../../lake/control.js';
import { isWhole, type Manifest } from '../../lake/manifest.js';
import { DataError } from '../../pipeline/errors.js';
import type { GoldTable, History } from '../../pipeline/pipeline.js';
import { literal } from '../../pipeline/quote.js';
import { goldManifest, storeRows, writeRows } from '../version.js';
import { attachEarlier } from './earlier.js';
import { type Load, scd2Load, vaultLoad } from './load.js';
import { historyOrder } from './order.js';
import { pseudonymisedInputs, refuseNewPseudonyms } from './pseudonyms.js';
import { takeSnapshot } from './snapshot.js';

type Changes = Record<string, number>;

/** How many keys the SQL gave when a version was loaded. */
const keysOf = (changes: Changes = {}): number =>
  Object.entries(changes).reduce((sum, [outcome, keys]) => sum + (outcome === 'deleted' ? 0 : keys), 0);

const noChange = ({ outcomes }: Load): Changes => Object.fromEntries(outcomes.map((outcome) => [outcome, 0]));

async function compare(session: Session, load: Load): Promise<Changes> {
  await session.run(`CREATE TEMP TABLE _compared AS ${load.compare}`);
  const rows = await session.rows('SELECT _outcome, count(*) AS keys FROM _compared GROUP BY _outcome');
  return { ...noChange(load), ...Object.fromEntries(rows.map((row) => [row._outcome, Number(row.keys)])) };
}

/** The run's start, unless the clock stood still or went back. Athena's timestamps stop at milliseconds. */
async function loadTime(session: Session, { run }: Build, load: Load): Promise<string> {
  const latest = await session.count(`SELECT epoch_ms(max(${load.latestTime})) FROM _earlier`);
  return `epoch_ms(CAST(${literal(Math.max(Date.parse(run.startedAt), latest + 1))} AS BIGINT))`;
}

/** Stands for a version and for the layout of its files. Unlike a fingerprint, it stays the same when the code changes. */
function digestOf({ columns, layout }: GoldTable, version: string): string {
  const form = [version, columns.map(({ name, type }) => [name, type]), layout];
  return createHash('sha256').update(JSON.stringify(form)).digest('hex').slice(0, 32);
}

export async function loadHistory(build: Build, table: GoldTable, history: History): Promise<Manifest> {
  const { kind, key, generated, hashes, recordSource = [...new Set(table.inputs)].join(', ') } = history;
  const load = kind === 'scd2' ? scd2Load(history) : vaultLoad(history, recordSource);
  const sql = castColumns(history.snapshot, withParameters(build, table.sql));
  const inputs = build.inputs.map((input) => [input.name, contentDigest(input)]);
  const pseudonymised = pseudonymisedInputs(build.pipeline, table);
  const loaded = {
    description: table.description,
    columns: [...table.columns],
    history: { kind, key, generated, hashes, pseudonymised },
    alias: fingerprint(table.columns, table.layout, history, sql, inputs, clockRead(build, sql)),
    notes: [],
  };
  const released = await build.released();
  if (released?.history && !(await isWhole(build.place, released))) {
    throw new DataError(
      `Files of ${table.name} are missing from the last release, or have changed, and its history cannot be rebuilt from ` +
        `the sources. Restore them from a backup ${seeBackups}, roll back to a release that is whole, or give the history ` +
        `up with \`lakehouse verify ${build.pipeline.name} --repair --drop-history\`.`,
    );
  }
  const had = keysOf(released?.changes);
  if (released?.alias === loaded.alias)
    return { ...released, ...loaded, changes: { ...noChange(load), unchanged: had } };

  return withSession(async (session) => {
    await takeSnapshot(session, build, history, sql, had);
    const notes = await attachEarlier(session, build, table, history, released);
    await refuseNewPseudonyms(session, table.name, history, released?.history?.pseudonymised, pseudonymised);
    const changes = await compare(session, load);
    const moved = Object.entries(changes).some(([outcome, keys]) => outcome !== 'unchanged' && keys > 0);
    if (!moved && released?.digest === digestOf(table, released?.version ?? '')) {
      return { ...released, ...loaded, changes };
    }
    const version = newId();
    const layout = { ...table.layout, sort: historyOrder(build.pipeline, table, history) };
    const rows = castColumns(table.columns, load.rows(await loadTime(session, build, load)));
    const written = await storeRows(build, await writeRows(session, layout, rows), version);
    const manifest = goldManifest(build, table, { ...written, version, digest: digestOf(table, version) });
    return { ...manifest, ...loaded, changes, notes };
  });
}

/** Throws when a release would leave out a table with history, which clean-up would then destroy in time. */
export function keepHistories(before: Record<string, Manifest>, after: Record<string, Manifest>): void {
  const lost = Object.values(before).filter(({ name, history }) => history && !after[name]?.history);
  if (lost.length === 0) return;
  throw new DataError(
    `The history of ${lost.map(({ name }) => name).join(', ')} would be lost: the definition no longer keeps it. ` +
      'Restore the model and its kind or, if that is right, run again with --allow-shrink.',
  );
}

// Which tables a reader can see, and a session that reaches those alone.

import { withConfinedSession } from '../engine/confined.js';
import type { Session } from '../engine/duckdb.js';
import { attachTable, likelyFileFirst } from '../engine/views.js';
import { type Draft, lastDraft } from '../lake/drafts.js';
import { isS3, type Lake } from '../lake/lake.js';
import type { StoredTable } from '../lake/manifest.js';
import { chooseRelease } from '../lake/releases.js';
import { streamTables } from '../lake/streams/tables.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { tableReferences } from '../pipeline/sql/references.js';
import { namesIn } from '../pipeline/sql/tokens.js';
import { streamTableNames } from '../pipeline/stream.js';

export interface VersionChoice {
  /** A release's id. Default: the current one. */
  readonly release?: string | undefined;
  /** The release that was current at this time. */
  readonly asOf?: Date | undefined;
  /** In place of a release: the last draft, or what the last run built before it failed. */
  readonly draft?: boolean | undefined;
}

export async function requireDraft(lake: Lake, pipeline: Pipeline): Promise<Draft> {
  const draft = await lastDraft(lake, pipeline);
  if (draft) return draft;
  throw new DataError(
    `${lake.control.locate(pipeline.name)} has no draft: \`lakehouse run --draft\` makes one, and the next release ends it.`,
  );
}

async function draftTables(lake: Lake, pipeline: Pipeline, needed: readonly string[]): Promise<StoredTable[]> {
  const { run, tables, unbuilt } = await requireDraft(lake, pipeline);
  const missing = needed.find((name) => unbuilt.includes(name));
  if (missing) throw new DataError(`The last run has not built ${missing}.${run.error ? `\n${run.error}` : ''}`);
  return Object.values(tables);
}

/**
 * The silver and gold tables of a release or of the draft, and the streams as they are now. Given the SQL, it looks
 * only for what that needs, so that a stream can be read before the first release.
 */
export async function queryableTables(
  lake: Lake,
  pipeline: Pipeline,
  { release, asOf, draft }: VersionChoice,
  sql?: string,
): Promise<StoredTable[]> {
  if (draft && (release !== undefined || asOf)) throw new UsageError('Ask for either the draft or a release.');
  const names = sql === undefined ? undefined : namesIn(sql);
  const streamed = streamTableNames(pipeline);
  const read = tableReferences(sql ?? '').map(({ name }) => name);
  const streams = await streamTables(lake, pipeline, (name) => names?.has(name) ?? true);
  if (read.length > 0 && read.every((name) => streamed.includes(name))) return streams;
  const tables = draft
    ? await draftTables(lake, pipeline, read)
    : Object.values((await chooseRelease(lake, pipeline.name, { id: release, asOf })).tables);
  return [...tables.filter(({ name, layer }) => layer !== 'bronze' && !streamed.includes(name)), ...streams];
}

/** A confined session that can open these tables' files. From S3, they are downloaded into its scratch folder. */
export function withReaderSession<T>(
  lake: Lake,
  tables: readonly StoredTable[],
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const locations = tables.flatMap(({ layer, files }) => files.map(({ key }) => lake[layer].locate(key)));
  return withConfinedSession(
    locations.filter((location) => !isS3(location)),
    work,
  );
}

/** Attaches the tables that the SQL names. */
export async function attachNamed(
  session: Session,
  lake: Lake,
  tables: readonly StoredTable[],
  sql: string,
): Promise<void> {
  const names = namesIn(sql);
  const known = tables.map(({ name }) => name);
  const unknown = tableReferences(sql).find(({ name }) => !known.includes(name));
  if (unknown) {
    const gold = tables.filter(({ layer }) => layer === 'gold').map(({ name }) => name);
    throw new UsageError(`There is no table ${unknown.name}. The gold tables are: ${gold.join(', ') || 'none'}.`);
  }
  for (const table of tables.filter(({ name }) => names.has(name)))
    await attachTable(session, lake, likelyFileFirst(table, sql));
}

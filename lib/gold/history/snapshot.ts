import type { Build } from '../../engine/build.js';
import { forDuckDb } from '../../engine/dialect.js';
import type { Session } from '../../engine/duckdb.js';
import { attachTable } from '../../engine/views.js';
import { DataError } from '../../pipeline/errors.js';
import { rejectsAdvice } from '../../pipeline/load/locate.js';
import type { History } from '../../pipeline/pipeline.js';
import { identifier, identifiers } from '../../pipeline/quote.js';

/** Runs the model's SQL into `_snapshot`, and throws unless it can be loaded. `had` is how many keys it last gave. */
export async function takeSnapshot(
  session: Session,
  build: Build,
  { kind, key }: History,
  sql: string,
  had: number,
): Promise<void> {
  const refuse = (cause: string, advice = ''): never => {
    throw new DataError(`${build.place.table}: ${cause} Its history is as it was. ${advice}`.trim());
  };
  for (const input of build.inputs) await attachTable(session, build.lake, input);
  // A hub or a link is its key, so a key that comes twice says nothing new.
  const distinct = kind === 'hub' || kind === 'link' ? 'DISTINCT' : '';
  const rows = await session.count(`CREATE TEMP TABLE _snapshot AS SELECT ${distinct} * FROM (${forDuckDb(sql)})`);
  if (rows === 0 && had > 0 && !build.run.allowShrink) {
    refuse(`its SQL gave ${had} rows, and now gives none. If that is right, run again with --allow-shrink.`);
  }
  const advice = rejectsAdvice(build.pipeline, build.place.table);
  const isNull = key.map((column) => `${identifier(column)} IS NULL`).join(' OR ');
  const nulls = await session.count(`SELECT count(*) FROM _snapshot WHERE ${isNull}`);
  if (nulls > 0) refuse(`${nulls} of the ${rows} rows of its SQL have a NULL in the key (${key.join(', ')}).`, advice);
  const keys = await session.count(`SELECT count(*) FROM (SELECT DISTINCT ${identifiers(key)} FROM _snapshot)`);
  if (keys < rows)
    refuse(`${rows - keys} of the ${rows} rows of its SQL have a duplicate key (${key.join(', ')}).`, advice);
}

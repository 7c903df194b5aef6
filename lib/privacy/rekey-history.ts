// A table with history cannot be made again from the sources, so a new key must be carried into its rows.
import { type Session, withSession } from '../engine/duckdb.js';
import { attachTable } from '../engine/views.js';
import { hashExpressions } from '../gold/history/hashes.js';
import type { Manifest } from '../lake/manifest.js';
import type { Release } from '../lake/releases.js';
import { tablesIn } from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';
import type { RunContext } from '../run/context.js';
import { bitsAsHex, pseudonymBits } from '../silver/pseudonym.js';
import { openBronze } from '../silver/reading.js';
import { typedRows } from '../silver/select.js';
import { rewriteVersion } from '../subject/rewrite.js';

export interface Keys {
  readonly old: Buffer;
  readonly next: Buffer;
}

const isPseudonym = (column: string): string => `regexp_full_match(${column}, '[0-9a-f]{32}')`;

/** Fills `renamed` with the new pseudonym of each one in `held` whose value bronze still has. */
async function matchInBronze(
  session: Session,
  { lake, pipeline }: RunContext,
  release: Release,
  table: string,
  keys: Keys,
): Promise<void> {
  const upstream = new Set([table]);
  for (const { name, inputs } of pipeline.tables.toReversed())
    if (upstream.has(name)) for (const input of inputs) upstream.add(input);
  await session.run('CREATE TEMP TABLE renamed (old VARCHAR PRIMARY KEY, new VARCHAR)');
  for (const silver of tablesIn(pipeline, 'silver').filter(({ name }) => upstream.has(name))) {
    for (const part of release.tables[silver.inputs[0] ?? '']?.parts ?? []) {
      const rows = typedRows(silver, await openBronze(session, { lake, pipeline, run: release }, silver, part));
      for (const { name, pseudonym } of silver.columns) {
        if (!pseudonym) continue;
        const under = (key: Buffer): string => bitsAsHex(pseudonymBits(session, key, pseudonym.domain, 'value'));
        await session.run(`INSERT OR IGNORE INTO renamed SELECT ${under(keys.old)} AS old, ${under(keys.next)}
          FROM (SELECT DISTINCT CAST(${identifier(name)} AS VARCHAR) AS value FROM (${rows})) WHERE old IN (FROM held)`);
      }
    }
  }
}

async function rekey(
  session: Session,
  context: RunContext,
  release: Release,
  manifest: Manifest,
  keys: Keys,
): Promise<Manifest> {
  const hashes = manifest.history ? hashExpressions(manifest.history) : {};
  const texts = manifest.columns
    .filter(({ name, type }) => type === 'text' && !(name in hashes))
    .map(({ name }) => identifier(name));
  if (texts.length === 0) return manifest;
  await attachTable(session, context.lake, manifest, 'stored');
  await session.run(
    `CREATE TEMP TABLE held AS SELECT DISTINCT value FROM (SELECT unnest([${texts.join(', ')}]) AS value FROM stored) WHERE ${isPseudonym('value')}`,
  );
  await matchInBronze(session, context, release, manifest.name, keys);

  const replaced: string[] = [];
  for (const column of texts) {
    // A column in which no value is a known pseudonym holds something else, such as a checksum.
    if ((await session.count(`SELECT count(*) FROM stored WHERE ${column} IN (SELECT old FROM renamed)`)) === 0)
      continue;
    // Someone whom the source no longer has gets a pseudonym of their old one, which no source value leads to.
    const orphan = bitsAsHex(pseudonymBits(session, keys.next, 'retired key', `stored.${column}`));
    const fresh = `coalesce((SELECT renamed.new FROM renamed WHERE renamed.old = stored.${column}), ${orphan})`;
    replaced.push(`CASE WHEN ${isPseudonym(`stored.${column}`)} THEN ${fresh} ELSE stored.${column} END AS ${column}`);
  }
  if (replaced.length === 0) return manifest;
  const rehashed = Object.entries(hashes).map(([name, sql]) => `${sql} AS ${identifier(name)}`);
  const rows = `SELECT * REPLACE (${replaced.join(', ')}) FROM stored`;
  return rewriteVersion(
    session,
    context,
    manifest,
    rehashed.length > 0 ? `SELECT * REPLACE (${rehashed.join(', ')}) FROM (${rows})` : rows,
  );
}

/** The release's tables with history, as they would be had the next key always been the lake's. */
export async function rekeyHistories(
  context: RunContext,
  release: Release,
  keys: Keys,
): Promise<Record<string, Manifest>> {
  const rekeyed: Record<string, Manifest> = {};
  for (const manifest of Object.values(release.tables).filter(({ history }) => history)) {
    rekeyed[manifest.name] = await withSession((session) => rekey(session, context, release, manifest, keys));
  }
  return rekeyed;
}

// The extractor has no key, so it cannot tell who was erased. This step follows it, and takes them out of bronze.
import { join } from 'node:path';
import { combineBronze } from '../bronze/parts.js';
import { type Build, fingerprint } from '../engine/build.js';
import { parquetFiles, type Session, withSession } from '../engine/duckdb.js';
import { hidingValues } from '../engine/errors.js';
import { writeParquet } from '../engine/parquet.js';
import { newId } from '../lake/control.js';
import { isWhole, type Manifest, type Part, saveManifest } from '../lake/manifest.js';
import { type Run, readTaskResult, writeTaskResult } from '../lake/runs.js';
import { storeFolder, storeIdentifying } from '../lake/versions.js';
import { checkKey } from '../silver/key.js';
import { attachBronze } from '../silver/reading.js';
import { type Link, linksOf, listedRows, type Search, withOwnedIn } from '../subject/links.js';
import { readSuppressions, suppressionDigest, writeSuppressions } from '../subject/suppression.js';
import { buildOf } from './builders.js';
import { keyOfContext, type RunContext, releasedTables, resumeRun } from './context.js';

const keysOf = (parts: readonly Part[]): string[] =>
  parts.flatMap((part) => [...part.files, ...part.quarantine]).map(({ key }) => key);

/** A malformed line has no columns to say whose it is, so it keeps its place and its rule, and loses its text. */
async function withoutRecords(
  session: Session,
  { lake, place }: Build,
  part: Part,
  version: string,
): Promise<Part['quarantine']> {
  const quarantine: Part['quarantine'] = [];
  for (const [index, { key, source }] of part.quarantine.entries()) {
    const path = join(session.scratch, `malformed-${index}.parquet`);
    const stored = parquetFiles([await lake.bronze.fetch(key, session.scratch)]);
    await writeParquet(session, `SELECT line, rule, CAST(NULL AS VARCHAR) AS record FROM ${stored}`, path);
    quarantine.push({ key: await storeIdentifying(place, version, `malformed-${index}`, path), source });
  }
  return quarantine;
}

/** The part without the listed people's rows, which count as filtered. */
async function scrub(session: Session, build: Build, search: Search, link: Link, part: Part): Promise<Part> {
  const { silver, bronze } = link;
  if (!silver) await attachBronze(session, build, bronze.source, part);
  const listed = silver ? await listedRows(session, search, { ...link, silver }, part) : 'FROM bronze';
  await session.run(`CREATE TEMP TABLE erased AS SELECT _line FROM (${listed})`);
  const [found] = await session.rows('SELECT count(*) AS n, bit_xor(hash(_line)) AS lines FROM erased');
  const removed = Number(found?.n);
  const version = newId();
  const quarantine = await withoutRecords(session, build, part, version);
  const marked = { ...part, quarantine, suppressed: suppressionDigest(search.list) };
  if (removed === 0) return quarantine.length > 0 ? { ...marked, version } : marked;

  const folder = join(session.scratch, 'version');
  const columns = bronze.source.kind === 'files' ? '*' : '* EXCLUDE (_line)';
  const sql = `SELECT ${columns} FROM landed WHERE _line NOT IN (FROM erased) ORDER BY _line`;
  const written = await writeParquet(session, sql, join(folder, 'data_0.parquet'));
  return {
    ...marked,
    version,
    digest: fingerprint(part.digest, found),
    files: await storeFolder(build.place, version, folder),
    counts: { ...part.counts, written, filtered: part.counts.filtered + removed },
  };
}

async function scrubTable(
  context: RunContext,
  run: Run,
  search: Search,
  link: Link,
  manifest: Manifest,
): Promise<void> {
  const { lake } = context;
  const digest = suppressionDigest(search.list);
  const stale = (part: Part): boolean => part.suppressed !== digest;
  if (!manifest.parts.some(stale)) return;
  const build = await buildOf(context, run, link.bronze);
  const parts: Part[] = [];
  for (const part of manifest.parts) {
    const clean = stale(part) ? await withSession((session) => scrub(session, build, search, link, part)) : part;
    // The next run finds the scrubbed part in place of the extracted one.
    if (clean !== part) await saveManifest(build.place, clean.alias ?? clean.digest, clean);
    parts.push(clean);
  }
  const before = await readTaskResult(lake, run, manifest.name);
  const result = before ?? { name: manifest.name, status: 'built', startedAt: new Date().toISOString(), seconds: 0 };
  await writeTaskResult(lake, run, { ...result, manifest: await combineBronze(build, link.bronze, parts, manifest) });
  await lake.bronze.remove(keysOf(manifest.parts).filter((key) => !keysOf(parts).includes(key)));
}

/** The bronze that the run works with. What is left of an expired version is of no use, and is removed. */
async function landedVersions({ lake, pipeline }: RunContext, run: Run): Promise<{ link: Link; manifest: Manifest }[]> {
  const released = await releasedTables(lake, run);
  const landed: { link: Link; manifest: Manifest }[] = [];
  for (const link of linksOf(pipeline)) {
    const { name } = link.bronze;
    const manifest =
      (await readTaskResult(lake, run, name))?.manifest ?? (run.tasks.includes(name) ? undefined : released[name]);
    if (manifest && (await isWhole({ lake, layer: 'bronze' }, manifest))) landed.push({ link, manifest });
    else if (manifest) await lake.bronze.remove(keysOf(manifest.parts));
  }
  return landed;
}

/** Between bronze and silver. It does nothing while nobody has been erased, and can be tried again. */
export async function suppressErased(context: RunContext, runId: string): Promise<void> {
  const { lake, pipeline } = context;
  const run = await resumeRun(context, runId);
  const stored = await readSuppressions(lake, pipeline.name);
  if (!stored) return;
  const key = await keyOfContext(context);
  await checkKey(lake, run, key);
  await hidingValues('Applying the suppression list', async () => {
    const landed = await landedVersions(context, run);
    const digest = suppressionDigest(stored);
    let search: Search = { context: { lake, pipeline, run }, key, list: stored };
    for (const { link, manifest } of landed) {
      for (const part of manifest.parts.filter(({ suppressed }) => suppressed !== digest)) {
        search = { ...search, list: await withSession((session) => withOwnedIn(session, search, link, part)) };
      }
    }
    if (search.list !== stored) await writeSuppressions(lake, pipeline.name, search.list);
    for (const { link, manifest } of landed) await scrubTable(context, run, search, link, manifest);
    await lake.bronze.purgeOldVersions(`${pipeline.name}/`);
  });
}

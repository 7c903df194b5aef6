// The extractor has no key, so it cannot tell who was erased. This step follows it, and takes them out of bronze.
import { combineBronze } from '../bronze/parts.js';
import { withSession } from '../engine/duckdb.js';
import { hidingValues } from '../engine/errors.js';
import { isWhole, type Part, saveManifest } from '../lake/manifest.js';
import { type Run, readTaskResult, writeTaskResult } from '../lake/runs.js';
import { scrubPart } from '../subject/bronze.js';
import { checkLakeKey } from '../subject/key-check.js';
import { isApplied, type Landed, searchLanded } from '../subject/landed.js';
import { linksOf } from '../subject/links.js';
import { countMatches } from '../subject/matches.js';
import { rememberOwners, remembersOwners } from '../subject/owners.js';
import { openSearch, type Search } from '../subject/search.js';
import { hasMark, markOf, readSuppressions, type SuppressionList, writeSuppressions } from '../subject/suppression.js';
import { buildOf } from './builders.js';
import { keyOfContext, type RunContext, releasedTables, resumeRun } from './context.js';

const keysOf = (parts: readonly Part[]): string[] =>
  parts.flatMap((part) => [...part.files, ...part.quarantine]).map(({ key }) => key);

/** The bronze that the run works with. What is left of an expired version is of no use, and is removed. */
export async function landedVersions({ lake, pipeline }: RunContext, run: Run): Promise<Landed[]> {
  const released = await releasedTables(lake, run);
  const landed: Landed[] = [];
  for (const link of linksOf(pipeline)) {
    const { name } = link.bronze;
    const manifest =
      (await readTaskResult(lake, run, name))?.manifest ?? (run.tasks.includes(name) ? undefined : released[name]);
    if (manifest && (await isWhole({ lake, layer: 'bronze' }, manifest))) landed.push({ link, manifest });
    else if (manifest) await lake.bronze.remove(keysOf(manifest.parts));
  }
  return landed;
}

/** Replaces the run's bronze by versions without the rows that the search has matched. */
export async function replaceBronze(
  context: RunContext,
  run: Run,
  search: Search,
  list: SuppressionList,
  landed: readonly Landed[],
): Promise<void> {
  const { lake } = context;
  const found = await countMatches(search.session);
  for (const { link, manifest } of landed.filter((each) => !isApplied(list, each))) {
    const build = await buildOf(context, run, link.bronze);
    const suppressed = markOf(list, link);
    const parts: Part[] = [];
    for (const part of manifest.parts) {
      const clean = hasMark(part, suppressed)
        ? part
        : { ...(await scrubPart(search, build.place, link, part, found)), suppressed };
      // The next run finds this part in place of the extracted one.
      if (clean !== part) await saveManifest(build.place, clean.alias ?? clean.digest, clean);
      parts.push(clean);
    }
    const before = await readTaskResult(lake, run, manifest.name);
    const result = before ?? { name: manifest.name, status: 'built', startedAt: new Date().toISOString(), seconds: 0 };
    await writeTaskResult(lake, run, { ...result, manifest: await combineBronze(build, link.bronze, parts, manifest) });
    const kept = new Set(keysOf(parts));
    await lake.bronze.remove(keysOf(manifest.parts).filter((key) => !kept.has(key)));
  }
}

async function applyList(context: RunContext, run: Run, key: Buffer, stored: SuppressionList): Promise<void> {
  const { lake, pipeline } = context;
  const landed = await landedVersions(context, run);
  if (!landed.every((each) => isApplied(stored, each))) {
    await hidingValues('Applying the suppression list', () =>
      withSession(async (session) => {
        const search = await openSearch(session, { lake, pipeline, run }, key);
        const list = await searchLanded(search, landed, stored);
        if (list !== stored) await writeSuppressions(lake, pipeline.name, list);
        await replaceBronze(context, run, search, list, landed);
      }),
    );
  }
  await lake.bronze.purgeOldVersions(`${pipeline.name}/`);
}

/** Between bronze and silver: applies the suppression list, then remembers who owns what. It can be tried again. */
export async function suppressErased(context: RunContext, runId: string): Promise<void> {
  const { lake, pipeline } = context;
  const run = await resumeRun(context, runId);
  const stored = await readSuppressions(lake, pipeline.name);
  // An erasure or a new key reads no source, so it has nothing to add.
  const remembers = (run.kind ?? 'run') === 'run' && remembersOwners(pipeline);
  if (!stored && !remembers) return;
  const key = await keyOfContext(context);
  await checkLakeKey(context, key, run.id);
  if (stored) await applyList(context, run, key, stored);
  if (!remembers) return;
  const landed = await landedVersions(context, run);
  await hidingValues('Remembering who owns what', () => rememberOwners({ lake, pipeline, run }, key, landed));
}

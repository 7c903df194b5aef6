import { hidingValues } from '../engine/errors.js';
import { cleanUp } from '../lake/cleanup.js';
import { refuseDamagedReleases } from '../lake/integrity.js';
import { withLease } from '../lake/lease.js';
import { chooseRelease } from '../lake/releases.js';
import { type Run, writeRun } from '../lake/runs.js';
import { DataError, messageOf, UsageError } from '../pipeline/errors.js';
import { resolveParameters } from '../pipeline/parameters.js';
import { tablesIn } from '../pipeline/pipeline.js';
import { checkRun } from '../run/check.js';
import { keyOfContext, type RunContext } from '../run/context.js';
import { commitRun, syncCatalogs } from '../run/publish.js';
import { schedule } from '../run/scheduler.js';
import { checkKey, readKeyRecord, writeKeyRecord } from '../silver/key.js';
import { keyFingerprint } from '../silver/pseudonym.js';
import { checkSuppressionList } from '../subject/list-check.js';
import { deleteOtherOwners } from '../subject/owners.js';
import { readRetiredKeys, writeRetiredKeys } from '../subject/retired-keys.js';
import { reseal } from '../subject/sealed-keys.js';
import { readSuppressions, refuseUnfinishedErasure, writeSuppressions } from '../subject/suppression.js';
import { purge, type RightsOptions, rebuildable } from './rebuild.js';
import { type Keys, rekeyHistories } from './rekey-history.js';

/** Lets the keys in `kept`, and no others, open the earlier keys that the lake still needs. */
async function resealKeys({ lake, pipeline }: RunContext, opener: Buffer, kept: readonly Buffer[]): Promise<void> {
  const list = await readSuppressions(lake, pipeline.name);
  const generations = list?.generations.map((generation) => reseal(generation, opener, kept)) ?? [];
  if (list) await writeSuppressions(lake, pipeline.name, { ...list, generations });
  const retired = (await readRetiredKeys(lake, pipeline.name)).map((entry) => reseal(entry, opener, kept));
  if (retired.length > 0) await writeRetiredKeys(lake, pipeline.name, retired);
}

const hasRetiredKeys = async ({ lake, pipeline }: RunContext): Promise<boolean> =>
  (await readRetiredKeys(lake, pipeline.name)).length > 0;

/** Once one key is kept, so is every later one: a past row's pseudonym is hashed again at each replacement. */
async function retireKey({ lake, pipeline }: RunContext, old: Buffer, isNeeded: boolean): Promise<void> {
  const fingerprint = keyFingerprint(old);
  const earlier = (await readRetiredKeys(lake, pipeline.name)).filter((entry) => entry.fingerprint !== fingerprint);
  if (isNeeded || earlier.length > 0)
    await writeRetiredKeys(lake, pipeline.name, [...earlier, { fingerprint, sealed: {} }]);
}

/** One release under the next key replaces all those under the old one. Until its commit, the old key stays the lake's. */
async function publishUnder(context: RunContext, id: string, keys: Keys, options: RightsOptions): Promise<void> {
  const { lake, pipeline } = context;
  await checkKey(lake, { pipeline: pipeline.name }, keys.old);
  await refuseUnfinishedErasure(lake, pipeline.name);
  await checkSuppressionList(lake, pipeline.name);
  const base = await chooseRelease(lake, pipeline.name);
  if ((await rebuildable(context, base)).length < tablesIn(pipeline, 'silver').length) {
    throw new DataError(
      'New pseudonyms are made from bronze, and the last release no longer has all of it. Run the pipeline, then replace the key.',
    );
  }
  await refuseDamagedReleases(
    lake,
    pipeline.name,
    ({ name, version, history }) => Boolean(history) && base.tables[name]?.version === version,
  );
  const { versions, unmatched } = await rekeyHistories(context, base, keys);
  await retireKey(context, keys.old, unmatched > 0);
  await resealKeys(context, keys.old, [keys.old, keys.next]);
  const run: Run = {
    id,
    pipeline: pipeline.name,
    kind: 'new-key',
    startedAt: new Date().toISOString(),
    status: 'running',
    parameters: { ...resolveParameters(pipeline.parameters), ...base.parameters },
    base: base.id,
    replaced: versions,
    tasks: pipeline.tables.filter(({ layer }) => layer !== 'bronze').map(({ name }) => name),
    allowShrink: false,
  };
  await writeRun(lake, run);
  await writeKeyRecord(lake, pipeline.name, {
    fingerprint: keyFingerprint(keys.old),
    hasRetiredKeys: await hasRetiredKeys(context),
    next: { fingerprint: keyFingerprint(keys.next), run: id },
  });
  const renewed = { ...context, pipeline: { ...pipeline, keepReleases: 1 }, key: async () => keys.next };
  const end = (ending: Pick<Run, 'status' | 'error'>): Promise<void> =>
    writeRun(lake, { ...run, ...ending, endedAt: new Date().toISOString() });
  try {
    const failure = await schedule(renewed, run, options);
    if (failure) throw failure.error;
    await checkRun(renewed, id);
    await commitRun(renewed, run);
  } catch (error) {
    await end({ status: 'failed', error: messageOf(error) });
    throw error;
  }
  await end({ status: 'published' });
}

/**
 * Replaces the pseudonym key of one pipeline, and returns the id of its one remaining release. After a crash, the same
 * call finishes it. The caller keeps `next` safe before, and puts it in the old key's place after.
 */
export async function rotateKey(context: RunContext, next: Buffer, options: RightsOptions = {}): Promise<string> {
  const { lake, pipeline } = context;
  const rotate = async (id: string): Promise<string> => {
    if ((await readKeyRecord(lake, pipeline.name))?.fingerprint !== keyFingerprint(next)) {
      const old = await keyOfContext(context);
      if (old.equals(next)) throw new UsageError('The new key is the same as the old one.');
      await publishUnder(context, id, { old, next }, options);
    }
    await writeKeyRecord(lake, pipeline.name, {
      fingerprint: keyFingerprint(next),
      hasRetiredKeys: await hasRetiredKeys(context),
    });
    await resealKeys(context, next, [next]);
    const release = await chooseRelease(lake, pipeline.name);
    await syncCatalogs(context, release);
    await cleanUp(lake, pipeline.name);
    await deleteOtherOwners(context, next);
    await purge(context, options.results);
    return release.id;
  };
  return withLease(lake, pipeline.name, (id) => hidingValues('Replacing the key', () => rotate(id)));
}

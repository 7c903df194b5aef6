import { randomBytes } from 'node:crypto';
import { checkHead } from '../lake/integrity.js';
import { currentRelease } from '../lake/releases.js';
import { tablesIn } from '../pipeline/pipeline.js';
import type { RunContext } from '../run/context.js';
import { readKeyRecord, refuseOtherKey } from '../silver/key.js';
import { needsKey } from '../silver/order.js';
import { keyFingerprint } from '../silver/pseudonym.js';
import { refuseUnprovedKey } from '../subject/key-check.js';
import { checkSuppressionList, refuseDroppedDomains } from '../subject/list-check.js';
import { readSuppressions } from '../subject/suppression.js';
import { attempt, type Check } from './check.js';

type Stored = Pick<RunContext, 'pipeline' | 'lake'>;

/** Gives nothing when the first run is to make the key. */
type KeyFinder = () => Promise<Buffer | undefined>;

async function checkControlFiles({ pipeline, lake }: Stored): Promise<string> {
  await checkHead(lake, pipeline.name);
  await checkSuppressionList(lake, pipeline.name);
  refuseDroppedDomains(pipeline, await readSuppressions(lake, pipeline.name));
  const release = await currentRelease(lake, pipeline.name);
  return release ? `The next run builds on the release ${release.id}.` : 'It has no release yet.';
}

async function checkKey({ pipeline, lake }: Stored, findKey: KeyFinder): Promise<string> {
  const key = await findKey();
  // A lake that has lost both its key and the record of it would refuse the new key that the run makes.
  await refuseUnprovedKey({ pipeline, lake }, key ?? randomBytes(32));
  if (!key) return 'There is no pseudonym key yet. The first run makes one, beside the lake.';
  const record = await readKeyRecord(lake, pipeline.name);
  if (record) refuseOtherKey(key, record.fingerprint);
  const which = `The pseudonym key (fingerprint ${keyFingerprint(key)})`;
  return record ? `${which} is the lake's.` : `${which} becomes the lake's at the next run.`;
}

/** What a run refuses in a lake before it reads any source. The key of a lake that is refused cannot be judged. */
export async function checkLake(stored: Stored, findKey: KeyFinder): Promise<Check[]> {
  const checks = await attempt('lake', () => checkControlFiles(stored));
  if (checks.some(({ status }) => status === 'failed') || !tablesIn(stored.pipeline, 'silver').some(needsKey))
    return checks;
  return [...checks, ...(await attempt('key', () => checkKey(stored, findKey)))];
}

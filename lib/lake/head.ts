// The head lists a pipeline's kept releases, newest first. A release that it does not list is retired, or was never
// committed. Clean-up trusts it, so a head that is lost must never be taken for an empty lake.
import * as z from 'zod';
import { controlText, DamagedFileError, readTagged, repairCommand, seeBackups, swapControl } from './control.js';
import type { Lake } from './lake.js';
import { findPastRun } from './runs.js';

const headSchema = z.object({ releases: z.array(z.string()).min(1) });

/** `folder` is a pipeline's folder in the control zone, or a stream's. */
export const headKey = (folder: string): string => `${folder}/head.json`;
export const releaseKey = (pipeline: string, id: string): string => `${pipeline}/releases/${id}.json`;

/**
 * The commit of a release or of a stream's change: one conditional write of a head that was read with `tag`. Returns the
 * head's new tag, or undefined when another writer changed it first.
 */
export async function commitHead(
  lake: Lake,
  key: string,
  head: object,
  tag: string | undefined,
): Promise<string | undefined> {
  await swapControl(lake.control, key, head, tag);
  // What is stored decides, since a conditional write whose answer was lost is refused when it is sent again.
  const stored = await lake.control.read(key);
  return stored?.text === controlText(head) ? stored.tag : undefined;
}

/** The error for the head of a pipeline or of a stream, when the files beside it show that it is lost or out of date. */
export function lostHeadError(lake: Lake, key: string, problem: 'missing' | 'out of date'): DamagedFileError {
  const [pipeline = ''] = key.split('/');
  const evidence = problem === 'missing' ? 'the lake holds data that it listed' : 'the lake holds later commits';
  return new DamagedFileError(
    lake.control.locate(key),
    problem,
    `Nothing was deleted. Make it again with ${repairCommand(pipeline)}, or restore the lake from a backup ${seeBackups}.`,
    evidence,
  );
}

/** The releases that have a file, whether the head lists them or not. */
export async function storedReleaseIds(lake: Lake, pipeline: string): Promise<string[]> {
  const stored = await lake.control.list(`${pipeline}/releases/`);
  return stored.flatMap(({ key }) => /\/([^/.]+)\.json$/.exec(key)?.[1] ?? []);
}

/** A first run writes its release's file just before the first head. Any other release file proves that there was a head. */
async function hadHead(lake: Lake, pipeline: string): Promise<boolean> {
  for (const id of await storedReleaseIds(lake, pipeline)) {
    const run = await findPastRun(lake, { pipeline, id });
    if (!run || run.status === 'published' || run.base !== undefined) return true;
  }
  return false;
}

/** Undefined before the first release. Throws when the head is lost or damaged. */
export async function readHead(lake: Lake, pipeline: string) {
  const read = () => readTagged(lake.control, headKey(pipeline), headSchema);
  const head = await read();
  if (head || !(await hadHead(lake, pipeline))) return head;
  // A reader takes no lease, so the first release may have been committed since the first look.
  return (await read()) ?? Promise.reject(lostHeadError(lake, headKey(pipeline), 'missing'));
}

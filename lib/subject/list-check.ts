// A suppression list that is lost, or that comes from another day than the lake, would let erased people back in.
import * as z from 'zod';
import { readControl, shortDigest, writeControl } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import { isWhole, type Part } from '../lake/manifest.js';
import { findRelease, type Release, releaseIds } from '../lake/releases.js';
import { lastRun } from '../lake/runs.js';
import { DataError } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { subjectOf } from './links.js';
import { listKey, readSuppressions, revisionOf, type SuppressionList, writeSuppressions } from './suppression.js';

/** The list's revision when the lake's last erasure ended. It is restored with the lake, while the list is kept apart. */
const recordKey = (pipeline: string): string => `${pipeline}/erasures.json`;

export async function recordErasure(lake: Lake, pipeline: string, list: SuppressionList): Promise<void> {
  const revision = revisionOf(list);
  await writeControl(lake.control, recordKey(pipeline), { revision });
  await writeSuppressions(lake, pipeline, { ...list, unfinished: false, lastErasure: revision });
}

/** The kept releases, newest first, as far as the last one that a run made. Older ones say nothing more of the list. */
async function recentReleases(lake: Lake, pipeline: string): Promise<Release[]> {
  const releases: Release[] = [];
  for (const id of await releaseIds(lake, pipeline)) {
    const release = await findRelease(lake, pipeline, id);
    if (release) releases.push(release);
    if (release?.kind === 'run') break;
  }
  return releases;
}

const markedParts = ({ tables }: Release): Part[] =>
  Object.values(tables).flatMap(({ parts }) => parts.filter(({ suppressed }) => suppressed));

/** Format 1 marked parts with a digest of the whole list. While nothing has run since, that digest must be the list's. */
async function differsFromFormat1(lake: Lake, current: Release, list: SuppressionList): Promise<boolean> {
  const parts = markedParts(current);
  const digest = shortDigest(list.generations.map(({ pseudonyms }) => pseudonyms));
  const [first] = parts;
  if (!first || parts.some(({ suppressed }) => suppressed === digest || suppressed?.includes('-'))) return false;
  return (await lastRun(lake, current.pipeline))?.id === current.id && isWhole({ lake, layer: 'bronze' }, first);
}

export interface ListState {
  /** `newer`: the lake was restored, and its releases may hold people who were erased since. */
  readonly status: 'current' | 'lost' | 'older' | 'newer';
  /** The highest revision that the lake has seen. */
  readonly seen: number;
}

export async function compareList(lake: Lake, pipeline: string, list: SuppressionList | undefined): Promise<ListState> {
  const recorded = await readControl(lake.control, recordKey(pipeline), z.object({ revision: z.number() }));
  const releases = await recentReleases(lake, pipeline);
  const marks = releases
    .flatMap(markedParts)
    .map(({ suppressed }) => Number(/^(\d+)-/.exec(suppressed ?? '')?.[1] ?? 0));
  const seen = marks.reduce((highest, mark) => Math.max(highest, mark), recorded?.revision ?? 0);
  const anyoneErased = recorded !== undefined || marks.length > 0 || releases.some(({ kind }) => kind === 'erasure');
  if (!list) return { status: anyoneErased ? 'lost' : 'current', seen };
  if (revisionOf(list) < seen) return { status: 'older', seen };
  if ((list.lastErasure ?? 0) > (recorded?.revision ?? 0)) return { status: 'newer', seen };
  const [current] = releases;
  if (!current || recorded || list.unfinished) return { status: 'current', seen };
  if (!anyoneErased) return { status: 'newer', seen };
  return { status: (await differsFromFormat1(lake, current, list)) ? 'older' : 'current', seen };
}

export function listError(lake: Lake, pipeline: string, { status, seen }: ListState): DataError {
  const path = lake.control.locate(listKey(pipeline));
  if (status === 'newer') {
    return new DataError(
      `${path} is newer than the lake, whose releases may hold people who were erased since. ` +
        'Run `lakehouse erase` with --reapply to take them out.',
    );
  }
  return new DataError(
    `${path} is ${status === 'lost' ? 'missing' : 'older than the lake'}, so erased people would return. ` +
      `Restore its newest copy${seen > 0 ? `, whose revision is ${seen} or more` : ''}. If there is none, ` +
      'run `lakehouse erase` with --accept-list, then again for each person who was erased.',
  );
}

/** Throws unless the suppression list is the one that goes with this lake. */
export async function checkSuppressionList(lake: Lake, pipeline: string): Promise<void> {
  const state = await compareList(lake, pipeline, await readSuppressions(lake, pipeline));
  if (state.status !== 'current') throw listError(lake, pipeline, state);
}

/** The domains that have entries, and that `subject` no longer names. A pseudonym depends on its domain's name. */
export function droppedDomains(pipeline: Pipeline, list: SuppressionList): string[] {
  const { domain, owns } = subjectOf(pipeline);
  const listed = new Set(list.generations.flatMap(({ pseudonyms }) => Object.keys(pseudonyms)));
  return [...listed].filter((each) => each !== domain && !owns.includes(each)).sort();
}

/** Throws when a change of the definition has left entries of the list with nothing to match. */
export function refuseDroppedDomains(pipeline: Pipeline, list: SuppressionList | undefined): void {
  const dropped = list ? droppedDomains(pipeline, list).filter((each) => !list.droppedDomains?.includes(each)) : [];
  if (dropped.length === 0) return;
  throw new DataError(
    `The suppression list has entries in ${dropped.join(' and ')}, which \`subject\` in pipeline.yml no longer names, ` +
      'so erased rows would return. Undo that change. If it is meant, run `lakehouse erase` with --reapply and ' +
      '--accept-list, then, if a domain was renamed, erase each person again.',
  );
}

// What every layer's task is given, and what it gives back.
import { createHash } from 'node:crypto';
import type { Lake } from '../lake/lake.js';
import { findVersion, type Manifest, manifestSchema, type Part, type Place, saveManifest } from '../lake/manifest.js';
import type { Run } from '../lake/runs.js';
import { renderSql } from '../pipeline/parameters.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { meaningful } from '../pipeline/sql/tokens.js';
import { codeVersion } from './code-version.js';
import type { RemoteEngine } from './remote.js';

/** What a builder knows of the run, or of the stream's commit, that it works for. */
export type BuildRequest = Pick<Run, 'id' | 'pipeline' | 'startedAt' | 'parameters' | 'allowShrink'>;

export interface Build {
  readonly pipeline: Pipeline;
  readonly lake: Lake;
  readonly run: BuildRequest;
  readonly place: Place;
  /** The versions of the table's inputs, in the order of `inputs`. */
  readonly inputs: readonly Manifest[];
  /** The table's version in the last release. */
  released(): Promise<Manifest | undefined>;
  readonly athena?: RemoteEngine | undefined;
}

/** A file or a page range: work that can be done, or reused, apart from the rest of its table. */
export interface PlannedPart {
  readonly name: string;
  readonly fingerprint: string;
  /** About how much it reads. Small parts are built in batches; a part of unknown size is built alone. */
  readonly bytes?: number | undefined;
}

export interface Builder {
  plan(): Promise<PlannedPart[]>;
  buildPart(part: PlannedPart): Promise<Part>;
  /** Builds a batch of small parts, in the order given, for a builder that can do so at less than their cost one by one. */
  buildParts?(parts: readonly PlannedPart[]): Promise<Part[]>;
  /** Makes the table of its parts, which come in the plan's order. */
  combine(parts: readonly Part[]): Promise<Manifest>;
}

/** For a table that is made in one piece. */
export function wholeTable(make: () => Promise<Manifest>): Builder {
  return {
    plan: async () => [],
    buildPart: () => Promise.reject(new Error('This table has no parts.')),
    combine: make,
  };
}

export function fingerprint(...covered: unknown[]): string {
  return createHash('sha256')
    .update(JSON.stringify([codeVersion(), ...covered]))
    .digest('hex')
    .slice(0, 32);
}

const clockWords = new Set(['now', 'current_timestamp', 'current_time', 'localtimestamp', 'localtime']);

/** What SQL can see of the clock, for its fingerprint: otherwise an age "as of today" would stay yesterday's. */
export function clockRead({ run }: { run: Pick<Run, 'startedAt'> }, sql: string): string | undefined {
  const words = meaningful(sql).flatMap(({ kind, name }) => (kind === 'word' ? name : []));
  if (words.some((word) => clockWords.has(word))) return run.startedAt;
  return words.includes('current_date') ? run.startedAt.slice(0, 'yyyy-MM-dd'.length) : undefined;
}

export async function reuseOrMake(place: Place, digest: string, make: () => Promise<Manifest>): Promise<Manifest> {
  const found = await findVersion(place, digest, manifestSchema);
  if (found) return found;
  const made = await make();
  await saveManifest(place, digest, made);
  return made;
}

export function withParameters(
  { pipeline, run }: { pipeline: Pipeline; run: Pick<Run, 'parameters'> },
  sql: string,
): string {
  return renderSql(sql, pipeline.parameters, run.parameters);
}

// A local run validates its SQL first, unless the current release was made from the very same definition.
import { fingerprint } from '../engine/build.js';
import { undefinedIfDamaged } from '../lake/control.js';
import { releaseIds } from '../lake/releases.js';
import { findPastRun } from '../lake/runs.js';
import type { Problem } from '../pipeline/load/problems.js';
import type { RunContext } from '../run/context.js';
import { validateSql } from './index.js';

export interface Validation {
  readonly warnings: Problem[];
  /** For the run's record. A definition that has warnings gets none, so that they are given again. */
  readonly validated: string | undefined;
}

export async function validateForRun({ pipeline, lake }: RunContext): Promise<Validation> {
  const validated = fingerprint(pipeline);
  const [id] = (await releaseIds(lake, pipeline.name).catch(undefinedIfDamaged)) ?? [];
  const published = id === undefined ? undefined : await findPastRun(lake, { pipeline: pipeline.name, id });
  const warnings = published?.validated === validated ? [] : await validateSql(pipeline);
  return { warnings, validated: warnings.length === 0 ? validated : undefined };
}

// Which definition made a release's rows.
import { shortDigest } from '../lake/control.js';
import { findRelease } from '../lake/releases.js';
import type { Run } from '../lake/runs.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import type { RunContext } from './context.js';

/** Stands for what decides the rows of silver and gold. It is the same in any folder, and on AWS. */
export function definitionDigest(pipeline: Pipeline): string {
  const silver = tablesIn(pipeline, 'silver').map((table) => {
    const { name, sourceColumns, derived, columns, key, duplicates, comparesSource, where, checks } = table;
    return { name, sourceColumns, derived, columns, key, duplicates, comparesSource, where, checks };
  });
  const gold = tablesIn(pipeline, 'gold').map(({ name, sql, columns, history }) => ({ name, sql, columns, history }));
  const tables = [...silver, ...gold].sort((a, b) => (a.name < b.name ? -1 : 1));
  const text = JSON.stringify(tables, (key, value) => (key === 'description' ? undefined : value));
  return shortDigest([text, pipeline.timeZone, pipeline.maskIdentifiers]);
}

/** For the release of a run. One that keeps tables of another definition matches none. */
export async function releasedDefinition({ lake, pipeline }: RunContext, run: Run): Promise<string | undefined> {
  const digest = definitionDigest(pipeline);
  if (pipeline.tables.every(({ name, layer }) => layer === 'bronze' || run.tasks.includes(name))) return digest;
  const earlier = run.base && (await findRelease(lake, pipeline.name, run.base))?.definition;
  return earlier && (earlier === digest ? digest : 'several');
}

import { fileSourceBuilder } from '../bronze/file-source.js';
import type { Build, Builder } from '../engine/build.js';
import { goldBuilder } from '../gold/index.js';
import type { Run } from '../lake/runs.js';
import { DataError } from '../pipeline/errors.js';
import type { Table } from '../pipeline/pipeline.js';
import { needsKey, silverBuilder } from '../silver/index.js';
import { checkLakeKey } from '../subject/key-check.js';
import { isApplied } from '../subject/landed.js';
import { linksOf } from '../subject/links.js';
import { readSuppressions } from '../subject/suppression.js';
import { type RunContext, releasedTables, versionsOf } from './context.js';

export async function buildOf({ pipeline, lake, athena }: RunContext, run: Run, table: Table): Promise<Build> {
  return {
    pipeline,
    lake,
    run,
    athena,
    place: { lake, pipeline: pipeline.name, table: table.name, layer: table.layer },
    inputs: await versionsOf(lake, run, table.inputs),
    released: async () => (await releasedTables(lake, run))[table.name],
  };
}

/** Whatever schedules the tasks, an erased person never gets past bronze. */
async function checkSuppressed({ lake, pipeline, inputs }: Build, table: Table): Promise<void> {
  const list = await readSuppressions(lake, pipeline.name);
  const link = list && linksOf(pipeline).find(({ ownership }) => ownership?.table === table);
  if (link && !inputs.every((manifest) => isApplied(list, { link, manifest }))) {
    throw new DataError(`The suppression list was not applied to the source of ${table.name}.`);
  }
}

export async function builderOf(context: RunContext, build: Build, table: Table): Promise<Builder> {
  if (table.layer === 'gold') return goldBuilder(build, table);
  if (table.layer === 'silver') {
    const key = needsKey(table) ? await context.key?.() : undefined;
    if (key) await checkLakeKey(build, key, build.run.id);
    await checkSuppressed(build, table);
    return silverBuilder(build, table, key);
  }
  const { source } = table;
  if (source.kind === 'files') return fileSourceBuilder(build, table, source, context.landing);
  const { postgresBuilder } = await import('../bronze/postgres/index.js');
  return postgresBuilder(build, table, source, context.postgres);
}

import { existsSync } from 'node:fs';
import { appendFile, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, UsageError } from '../pipeline/errors.js';
import { benchCharts } from './charts.js';
import type { BenchResult } from './result.js';

const logHeader = 'at,pipeline,release,engine,query,layout,median_ms,files_read,files_stored,bytes_read,bytes_stored';

/** Called before the work, so that a wrong folder is refused at once. */
export async function prepareFolder(folder: string): Promise<void> {
  await mkdir(join(folder, 'plans'), { recursive: true }).catch((error) => {
    throw new UsageError(`The results cannot be written to the folder ${folder} (${codeOf(error)}).`);
  });
}

/** Replaces the figures, the charts and the plans, and adds to the log. */
export async function saveBench(folder: string, result: BenchResult): Promise<void> {
  const { plans, ...figures } = result;
  await prepareFolder(folder);
  await writeFile(join(folder, 'bench.json'), `${JSON.stringify(figures, null, 2)}\n`);
  for (const [name, svg] of Object.entries(benchCharts(result))) await writeFile(join(folder, name), svg);
  for (const [name, plan] of Object.entries(plans)) await writeFile(join(folder, 'plans', name), `${plan}\n`);
  // A definition's names are letters, digits and underscores, so no field needs quotes.
  const lines = result.queries.map((each) => [
    ...[result.at, result.pipeline, result.release, result.engine, each.query, each.layout],
    ...[each.milliseconds.median, each.filesRead, each.filesStored, each.bytesRead, each.bytesStored],
  ]);
  const log = join(folder, 'log.csv');
  await appendFile(
    log,
    [...(existsSync(log) ? [] : [logHeader]), ...lines.map((line) => line.join(',')), ''].join('\n'),
  );
}

import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { demoOf } from '../../demo/registry.js';
import { withScratch } from '../../engine/scratch.js';
import { type Lake, openLake } from '../../lake/lake.js';
import { listReleases } from '../../lake/releases.js';
import { UsageError } from '../../pipeline/errors.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import type { Pipeline } from '../../pipeline/pipeline.js';
import { namedQuery, queryLake } from '../../query/query.js';
import { demoMarkKey } from '../../report/synthetic.js';
import { type Locations, localContext } from '../../run/local.js';
import { markSynthetic, originOfRows } from '../../stream/synthetic.js';
import { writeResult } from '../formats.js';
import { positiveNumber } from '../options.js';
import { print, tell } from '../output.js';
import { runAndShow } from './run.js';
import { watchAndShow } from './watch.js';

interface DemoOptions {
  readonly lake: string;
  readonly scale?: number;
  readonly allDeaths?: boolean;
  readonly keepFiles?: string;
}

/**
 * Synthetic rows must never replace real ones, so this refuses a lake whose last run was not the demo's. It returns
 * the function that records a release as the demo's.
 */
async function refuseRealReleases(
  lake: Lake,
  pipeline: string,
  location: string,
): Promise<(release: string) => Promise<void>> {
  const key = demoMarkKey(pipeline);
  const releases = await listReleases(lake, pipeline);
  const made = (await lake.control.read(key))?.text;
  if (releases.length > 0 && releases.find(({ kind }) => kind === 'run')?.id !== (made ?? '')) {
    throw new UsageError(
      `${location} holds a release of ${pipeline} that the demo did not make. Give the demo another --lake.`,
    );
  }
  return (release) => lake.control.write(key, release);
}

async function refuseRealStreams(lake: Lake, pipeline: Pipeline, location: string): Promise<void> {
  for (const stream of pipeline.streams) {
    if ((await originOfRows({ lake, pipeline, stream })).real) {
      throw new UsageError(
        `${location} holds rows of ${stream.name} that the demo did not make. Give the demo another --lake.`,
      );
    }
  }
}

async function feedStreams(pipeline: Pipeline, locations: Locations, restart: boolean): Promise<void> {
  tell('The same files, taken in one by one');
  const context = await localContext(pipeline, locations);
  await watchAndShow(context, { once: true, settleSeconds: 0, restart });
  for (const stream of pipeline.streams) await markSynthetic({ ...context, stream });
}

async function showAnswers(lake: Lake, pipeline: Pipeline, queries: readonly string[]): Promise<void> {
  for (const name of queries) {
    await print(`\n${name}: ${namedQuery(pipeline, name).description}\n`);
    await queryLake(lake, pipeline, { name }, (result) => writeResult(result, 'table'));
  }
}

async function runDemo(name: string, options: DemoOptions): Promise<void> {
  const pipeline = loadPipeline(name);
  const demo = await demoOf(pipeline.name);
  const lake = await openLake(options.lake);
  const markAsDemo = await refuseRealReleases(lake, pipeline.name, options.lake);
  await refuseRealStreams(lake, pipeline, options.lake);
  const scale = options.scale ?? demo.defaultScale;
  const server = demo.needsPostgres ? await (await import('../../demo/postgres.js')).startPostgres() : undefined;
  try {
    await withScratch(async (scratch) => {
      const files = options.keepFiles ?? scratch;
      for (const round of demo.rounds) {
        tell(`${round.title} (synthetic data, scale ${scale})`);
        await round.prepare({
          postgres: server && { connectionString: server.url },
          files,
          scale,
          allDeaths: options.allDeaths ?? false,
        });
        const { release } = await runAndShow(pipeline, {
          lake: options.lake,
          postgres: server?.url,
          files,
          allowShrink: true,
        });
        if (!release) return;
        await markAsDemo(release);
        if (pipeline.streams.length > 0)
          await feedStreams(pipeline, { lake: options.lake, files }, round === demo.rounds[0]);
      }
      await showAnswers(lake, pipeline, demo.queries);
      const lakeFlag = options.lake === '.lake' ? '' : ` --lake ${options.lake}`;
      tell(
        `\nNext: npx lakehouse query ${name} --name ${demo.queries[0]}${lakeFlag}, or npx lakehouse report ${name}${lakeFlag}`,
      );
    });
  } finally {
    await server?.stop();
  }
}

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('make synthetic sources, run a pipeline on them and show its answers')
    .argument('[pipeline]', 'one of the pipelines under sql/', 'chu')
    .option('--scale <factor>', 'the size of the sources: 1 is the real one', positiveNumber)
    .option('--all-deaths', 'make every year of deaths: 25 million rows and 2 GB at scale 1')
    .option('--keep-files <folder>', 'write the source files to this new folder, and leave them there', (folder) => {
      if (existsSync(folder)) throw new UsageError(`${folder} already exists: --keep-files takes a new folder.`);
      return folder;
    })
    .option('--lake <location>', 'a folder, or s3://bucket/prefix', '.lake')
    .action(runDemo);
}

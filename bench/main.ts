import { mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { z } from 'zod';
import { DataError, UsageError } from '../lib/pipeline/errors.js';
import type { Bench } from './contenders.js';
import { releasedCommit } from './released.js';
import { type Outcome, printOutcome, resultsFile } from './report.js';
import { scenarios } from './scenarios.js';
import { cacheFolder, checkout, sourceDatabase } from './sources.js';
import { sparkVersion } from './spark.js';

function number(schema: z.ZodNumber, expected: string) {
  return (text: string): number => {
    if (!schema.safeParse(Number(text)).success) throw new InvalidArgumentError(`It must be ${expected}.`);
    return Number(text);
  };
}

async function main(names: string[], options: Omit<Bench, 'work' | 'postgres'>): Promise<void> {
  if (process.platform !== 'linux')
    throw new UsageError('The benchmark reads memory and CPU from /proc, so it needs Linux.');
  const work = mkdtempSync(cacheFolder('work-'));
  process.once('exit', () => rmSync(work, { recursive: true, force: true, maxRetries: 3 }));
  process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
  const server = await sourceDatabase(options.scale);
  const bench = { ...options, cli: resolve(options.cli), work, postgres: server.url };
  const save = resultsFile(join(checkout, 'bench-results'), {
    scale: bench.scale,
    repeats: bench.repeats,
    sparkVersion,
  });
  const outcomes: Record<string, Outcome> = {};
  if (bench.scale !== 1) console.log(`The targets are set for scale 1. At scale ${bench.scale}, this is only a trial.`);
  for (const { name, title, run } of scenarios.filter((each) => names.length === 0 || names.includes(each.name))) {
    console.log(`\n${name}: ${title}`);
    const outcome = await run(bench);
    printOutcome(outcome);
    outcomes[name] = outcome;
    save(outcomes);
    if (outcome.targets.some(({ met, correctness }) => correctness && !met)) process.exitCode = 1;
  }
  console.log(`\nSaved in ${save(outcomes)}`);
  await server.stop();
}

await new Command('npm run bench --')
  .description('Runs the hospital pipeline against the floor and against PySpark. Only a wrong result makes it exit 1.')
  .addArgument(new Argument('[scenario...]', 'by default, all').choices(scenarios.map(({ name }) => name)))
  .option('--scale <X>', '1 has the real row counts', number(z.number().positive().max(5), 'above 0 and at most 5'), 1)
  .option(
    '--repeats <N>',
    'runs of the pipeline and of the floor, whose median counts',
    number(z.number().int().min(1), 'a whole number above 0'),
    3,
  )
  .option('--cli <FILE>', 'the built command line to measure', join(checkout, 'dist/bin/lakehouse.js'))
  .option('--released <DIR>', `a built checkout of ${releasedCommit}. By default, one is built from git`)
  .addHelpText(
    'after',
    `\nScenarios:\n${scenarios.map(({ name, title }) => `  ${name.padEnd(10)}${title}`).join('\n')}`,
  )
  .action(main)
  .parseAsync()
  .catch((error) => {
    if (!(error instanceof DataError || error instanceof UsageError)) throw error;
    console.error(error.message);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  });

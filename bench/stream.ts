// The stream's and the clickstream's targets. Each ratio is of two figures from this one run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { z } from 'zod';
import { positiveNumber } from '../lib/cli/options.js';
import { makeClickstream } from '../lib/demo/clickstream.js';
import { openLake } from '../lib/lake/lake.js';
import { streamTables } from '../lib/lake/streams/tables.js';
import { queryPipeline } from '../lib/library.js';
import { DataError } from '../lib/pipeline/errors.js';
import { loadPipeline } from '../lib/pipeline/load/index.js';
import { literal } from '../lib/pipeline/quote.js';
import { localContext } from '../lib/run/local.js';
import { watchFiles } from '../lib/stream/watch.js';
import { type Measure, measure } from './measure.js';
import { atMost, median, noneWrong, type Outcome, printOutcome, resultsFile, shown } from './report.js';
import { checkout } from './sources.js';

interface Settings {
  readonly drops: number;
  readonly scale: number;
  readonly cli: string;
  readonly work: string;
}

const [sales, rowsInDrop] = [loadPipeline('sales'), 20];
const middle = (values: readonly number[]): number => median(values, (value) => value);

function drop(files: string, number: number): void {
  const rows = Array.from(
    { length: rowsInDrop },
    (_, row) => `${number},Pull,1,${row + 1},2024-0${1 + (row % 3)}-15\n`,
  );
  writeFileSync(
    join(files, `ventes_${number}.csv`),
    `ID_produit,Nom_produit,Quantite_vendue,Prix_unitaire,Date_vente\n${rows.join('')}`,
  );
}

/** Each drop's seconds, from its writing to its commit, under one watcher that does not wait for files to settle. */
async function dropSeconds(lake: string, files: string, count: number): Promise<number[]> {
  const [seconds, stop] = [[] as number[], new AbortController()];
  let began = performance.now();
  drop(files, 1);
  await watchFiles(await localContext(sales, { lake, files }), {
    settleSeconds: 0,
    signal: stop.signal,
    onFile() {
      if (seconds.push((performance.now() - began) / 1000) === count) return stop.abort();
      began = performance.now();
      drop(files, seconds.length + 1);
    },
  });
  return seconds;
}

/** From a file's writing until a query has its rows, under `lakehouse watch` as it comes, on the filled lake. */
async function latencies({ cli, drops }: Settings, lake: string, files: string): Promise<number[]> {
  const watcher = spawn(process.execPath, [cli, 'watch', 'sales', '--files', files, '--lake', lake], {
    stdio: 'ignore',
  });
  const [ended, seconds] = [once(watcher, 'close'), [] as number[]];
  try {
    for (let number = drops + 1; number <= drops + 6; number += 1) {
      const began = performance.now();
      drop(files, number);
      const sql = `SELECT sum(chiffre_affaires) >= ${(number * rowsInDrop * (rowsInDrop + 1)) / 2} AS there FROM ca_annuel`;
      while (!(await queryPipeline(sales, { lake, sql }))[0]?.there) {
        if (watcher.exitCode !== null) throw new DataError('lakehouse watch has ended.');
        await sleep(50);
      }
      seconds.push((performance.now() - began) / 1000);
    }
  } finally {
    watcher.kill('SIGINT');
    await ended;
  }
  // The first one also waits for the watcher to start.
  return seconds.slice(1);
}

async function dropsOutcome(settings: Settings): Promise<Outcome> {
  const [lake, files, { drops }] = [join(settings.work, 'stream'), join(settings.work, 'drops'), settings];
  mkdirSync(files);
  const seconds = await dropSeconds(lake, files, drops + 2);
  const around = (nth: number): number => middle(seconds.slice(nth - 3, nth + 2));
  const waits = await latencies({ ...settings, drops: drops + 2 }, lake, files);
  const [counted] = await queryPipeline(sales, { lake, sql: 'SELECT count(*) AS n FROM ventes_flux' });
  const growth = `drop ${drops} (${shown(around(drops))} s) over drop 5 (${shown(around(5))} s), medians of five`;
  const targets = [
    atMost('a small drop is queryable, at worst of five', Math.max(...waits), 2, ' s'),
    atMost(growth, around(drops) / around(5), 2, ' times'),
    noneWrong(
      'rows lost or counted twice',
      counted?.n === (drops + 8) * rowsInDrop ? [] : [`the table has ${counted?.n}`],
    ),
  ];
  // A median leaves out the one drop in sixteen that compacts.
  const mean = (values: readonly number[]): string =>
    `${shown(values.reduce((sum, each) => sum + each) / values.length)} s`;
  const [table] = await streamTables(await openLake(lake), sales);
  const figures = {
    'mean of the first 32 drops after the fifth, compaction included': mean(seconds.slice(5, 37)),
    'mean of the last 32 drops': mean(seconds.slice(-32)),
    'slowest drop after the fifth': `${shown(Math.max(...seconds.slice(5)))} s`,
    [`files of the table, after ${drops + 8} drops of 3 partitions each`]: String(table?.files.length),
  };
  return { runs: {}, targets, figures, details: { seconds, waits } };
}

async function clickstreamOutcome({ cli, scale, work }: Settings): Promise<Outcome> {
  const files = join(work, 'clicks');
  await makeClickstream(files, scale);
  const copy = `COPY (FROM read_csv(${literal(join(files, 'clickstream-demo.tsv'))}, delim = '\t', quote = '', header = false))
    TO ${literal(join(work, 'floor.parquet'))} (FORMAT parquet, COMPRESSION snappy)`;
  const script = `const { DuckDBInstance } = await import(${JSON.stringify(import.meta.resolve('@duckdb/node-api'))});
    await (await (await DuckDBInstance.create()).connect()).run(${JSON.stringify(copy)});`;
  const [floors, runs] = [[] as Measure[], [] as Measure[]];
  let summary = '';
  for (let round = 0; round < 3; round += 1) {
    floors.push((await measure([process.execPath, '--input-type=module', '-e', script], work)).measured);
    const lake = join(work, 'lake');
    const run = await measure(
      [process.execPath, cli, 'run', 'clickstream', '--files', files, '--lake', lake, '--json'],
      work,
    );
    runs.push(run.measured);
    summary = run.output;
    rmSync(lake, { recursive: true });
  }
  const [floor, pipeline] = [median(floors, ({ seconds }) => seconds), median(runs, ({ seconds }) => seconds)];
  const { tasks } = z
    .object({ tasks: z.array(z.object({ name: z.string(), seconds: z.number() })) })
    .parse(JSON.parse(summary));
  console.log(tasks.map(({ name, seconds }) => `${name} ${shown(seconds)} s`).join(', '));
  return {
    runs: { 'DuckDB, to Parquet': floor, 'lakehouse run': pipeline },
    targets: [
      atMost(
        `${shown(6_000_000 * scale)} rows to gold, over DuckDB's time`,
        pipeline.seconds / floor.seconds,
        3,
        ' times',
      ),
    ],
    details: { tasks },
  };
}

const scenarios = { drops: dropsOutcome, clickstream: clickstreamOutcome };

await new Command('npx tsx bench/stream.ts')
  .argument('[scenario...]', 'drops or clickstream; by default, both')
  .option(
    '--drops <N>',
    'the drop to compare with the fifth',
    (text) => Math.max(5, Math.round(positiveNumber(text))),
    500,
  )
  .option('--scale <X>', '1 has six million clickstream rows', positiveNumber, 1)
  .option('--cli <FILE>', 'the built command line to measure', join(checkout, 'dist/bin/lakehouse.js'))
  .action(async (names: string[], options: Omit<Settings, 'work'>) => {
    const work = mkdtempSync(join(tmpdir(), 'lakehouse-bench-stream-'));
    process.once('exit', () => rmSync(work, { recursive: true, force: true }));
    const save = resultsFile(join(checkout, 'bench-results'), { drops: options.drops, scale: options.scale });
    const outcomes: Record<string, Outcome> = {};
    for (const [name, run] of Object.entries(scenarios).filter(
      ([each]) => names.length === 0 || names.includes(each),
    )) {
      const outcome = await run({ ...options, work });
      printOutcome(outcome);
      outcomes[name] = outcome;
      if (outcome.targets.some(({ met, correctness }) => correctness && !met)) process.exitCode = 1;
    }
    console.log(`Saved in ${save(outcomes)}`);
  })
  .parseAsync();

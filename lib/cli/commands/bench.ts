import { join } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { defaultRepeats } from '../../bench/request.js';
import type { BenchResult } from '../../bench/result.js';
import { DataError } from '../../pipeline/errors.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import { type Assignments, type LakeOptions, lakeCommand, lakeOf, setOption, stackOf } from '../options.js';
import { formatCount, formatTable, print, tell } from '../output.js';

interface BenchOptions extends LakeOptions {
  readonly out?: string;
  readonly name?: string[];
  readonly set?: Assignments;
  readonly repeats: number;
}

function repeatCount(text: string): number {
  if (!/^[1-9]\d{0,2}$/.test(text)) throw new InvalidArgumentError('Expected a whole number from 1 to 999.');
  return Number(text);
}

const kilobytes = (bytes: number): string => formatCount(Math.ceil(bytes / 1000));

function queryTable({ queries }: BenchResult): string {
  const declared = queries.filter(({ layout }) => layout === 'declared');
  const rows = declared
    .flatMap((first) => queries.filter(({ query }) => query === first.query))
    .map(({ query, layout, milliseconds: { min, median, mean, max, deviation }, ...reads }) => [
      layout === 'declared' ? query : '',
      layout,
      ...[min, median, mean, max, deviation].map((value) => value.toFixed(1)),
      `${reads.filesRead ?? '?'} of ${reads.filesStored}`,
      `${kilobytes(reads.bytesRead)} of ${kilobytes(reads.bytesStored)}`,
    ]);
  const head = ['query', 'layout', 'min ms', 'median', 'mean', 'max', 'deviation', 'files read', 'kB read'];
  return formatTable(head, rows, (column) => column > 1);
}

function formatsTable({ formats }: BenchResult): string {
  const rows = formats.map(({ table, rows, parquet, csv }) => [
    table,
    formatCount(rows),
    ...[parquet, csv].map(({ bytes }) => kilobytes(bytes)),
    ...[parquet, csv].map(({ milliseconds }) => milliseconds.median.toFixed(1)),
  ]);
  return formatTable(['table', 'rows', 'Parquet kB', 'CSV kB', 'Parquet ms', 'CSV ms'], rows, (column) => column > 0);
}

async function bench(name: string, options: BenchOptions): Promise<void> {
  const pipeline = loadPipeline(name);
  const [{ benchLake }, { benchStack }, { prepareFolder, saveBench }] = await Promise.all([
    import('../../bench/local.js'),
    import('../../bench/athena.js'),
    import('../../bench/save.js'),
  ]);
  const folder = options.out ?? join('bench-results', pipeline.name);
  await prepareFolder(folder);
  const request = {
    names: options.name,
    parameters: options.set,
    repeats: options.repeats,
    onProgress: (step: string) => tell(`Timing ${step}`),
  };
  const result =
    options.stack === undefined
      ? await benchLake(await lakeOf(options), pipeline, request)
      : await benchStack(await stackOf(options.stack, pipeline.name), pipeline, request);
  await saveBench(folder, result);
  await print(queryTable(result));
  if (result.formats.length > 0) await print(`\n${formatsTable(result)}`);
  tell(`The figures, charts, plans and log are in ${folder}.`);
  const differing = [
    ...new Set(result.queries.filter(({ sameAnswer }) => sameAnswer === false).map(({ query }) => query)),
  ];
  if (differing.length > 0) {
    throw new DataError(
      `The layouts give different answers to ${differing.join(', ')}. A LIMIT needs an ORDER BY that leaves no tie.`,
    );
  }
  if (result.queries.some(({ sameAnswer }) => sameAnswer)) tell('Every layout gave the same answers.');
}

export function addBenchCommand(program: Command): void {
  lakeCommand(program, 'bench', 'time the named queries, and compare layouts and formats')
    .option('--out <folder>', 'where the results go (default: bench-results/<pipeline>)')
    .option('--name <query>', 'only this query; can be repeated', (name: string, before: string[] = []) => [
      ...before,
      name,
    ])
    .option('--repeats <count>', 'timed runs of each query', repeatCount, defaultRepeats)
    .addOption(setOption())
    .action(bench);
}

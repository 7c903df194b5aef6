import { linkSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { addMonthlyDeaths } from '../lib/demo/chu/index.js';
import { loadPipeline } from '../lib/pipeline/load/index.js';
import { tablesIn } from '../lib/pipeline/pipeline.js';
import { askDuckDb, benchmarkQueries, differentAnswers, differentTables, releasedTables } from './answers.js';
import { type Bench, type PipelineRun, raceTheFloor, runPipeline } from './contenders.js';
import { smallFiles, windows1252 } from './input-scenarios.js';
import { megabytesIn } from './measure.js';
import { nights } from './nights.js';
import { compareQueries } from './queries.js';
import { releasedCli, releasedCommit } from './released.js';
import { atMost, median, noneWrong, type Outcome } from './report.js';
import { sourceDatabase, sourceFiles } from './sources.js';
import { askSpark, runSpark } from './spark.js';

const lambda = { megabytes: 3008, scratchMegabytes: 10_240, seconds: 900 };

function once<T>(make: (bench: Bench) => Promise<T>): (bench: Bench) => Promise<T> {
  let made: Promise<T> | undefined;
  return (bench) => {
    made ??= make(bench);
    return made;
  };
}

/** Links to the cached files, in a landing folder that a scenario may add to. */
const allYears = once(async (bench) => {
  const [cached, files] = [await sourceFiles(bench.scale, 'all'), join(bench.work, 'landing')];
  for (const name of readdirSync(cached, { recursive: true, encoding: 'utf8' })) {
    mkdirSync(dirname(join(files, name)), { recursive: true });
    if (statSync(join(cached, name)).isFile()) linkSync(join(cached, name), join(files, name));
  }
  return { postgres: bench.postgres, files };
});

const baseRace = once(async (bench) =>
  raceTheFloor(bench, { postgres: bench.postgres, files: await sourceFiles(bench.scale, '2019') }),
);
const narrowedRace = once(async (bench) => raceTheFloor(bench, await allYears(bench)));

async function base(bench: Bench): Promise<Outcome> {
  const { floor, ours } = await baseRace(bench);
  const targets = [
    atMost('Time against the floor', ours.measured.seconds / floor.seconds, 6, ' times'),
    atMost('Peak memory', ours.measured.peakMegabytes, 3000, ' MB'),
  ];
  return { runs: { floor, ours: ours.measured }, targets, details: ours.summary };
}

async function narrowed(bench: Bench): Promise<Outcome> {
  const { floor, ours } = await narrowedRace(bench);
  const targets = [atMost('Time against the floor', ours.measured.seconds / floor.seconds, 2, ' times')];
  return { runs: { floor, ours: ours.measured }, targets, details: ours.summary };
}

async function released(bench: Bench): Promise<Outcome> {
  const [sources, cli] = [await allYears(bench), releasedCli(bench)];
  const [before, now]: [PipelineRun[], PipelineRun[]] = [[], []];
  for (let turn = 0; turn < bench.repeats; turn += 1) {
    before.push(await runPipeline({ ...bench, cli }, sources));
    now.push(await runPipeline(bench, sources));
    for (const { lake } of [...before, ...now]) rmSync(lake, { recursive: true, force: true });
  }
  const theirs = median(before, (run) => run.measured.seconds);
  const ours = median(now, (run) => run.measured.seconds);
  const targets = [
    atMost(`Time against ${releasedCommit}`, ours.measured.seconds / theirs.measured.seconds, 1.15, ' times'),
    atMost('Peak memory', Math.max(...now.map((run) => run.measured.peakMegabytes)), 3000, ' MB'),
  ];
  const details = { released: theirs.summary, ours: ours.summary };
  return { runs: { [releasedCommit]: theirs.measured, ours: ours.measured }, targets, details };
}

async function spark(bench: Bench): Promise<Outcome> {
  const { ours } = await narrowedRace(bench);
  const theirs = await runSpark(bench, await allYears(bench));
  const gold = await releasedTables(ours.lake, 'gold');
  const tables = Object.fromEntries(gold.map(({ name }) => [name, join(theirs.lake, 'gold', name)]));
  const answers = await askSpark(bench, { tables, queries: benchmarkQueries(), passes: 1 });
  const targets = [
    atMost("Share of Spark's time", ours.measured.seconds / theirs.measured.seconds, 0.2),
    noneWrong('Silver and gold tables that differ', await differentTables(ours.lake, theirs.lake)),
    noneWrong('Answers that differ', differentAnswers(await askDuckDb(ours.lake, 1), answers)),
  ];
  return { runs: { ours: ours.measured, Spark: theirs.measured }, targets, details: { sparkSeconds: theirs.stages } };
}

async function rerun(bench: Bench): Promise<Outcome> {
  const { ours } = await narrowedRace(bench);
  const runs = [];
  for (let turn = 0; turn < bench.repeats; turn += 1)
    runs.push(await runPipeline(bench, await allYears(bench), { lake: ours.lake }));
  const again = median(runs, (run) => run.measured.seconds);
  const targets = [atMost("Share of the first run's time", again.measured.seconds / ours.measured.seconds, 0.2)];
  return { runs: { first: ours.measured, again: again.measured }, targets, details: again.summary };
}

async function monthly(bench: Bench): Promise<Outcome> {
  const [sources, { ours }] = [await allYears(bench), await narrowedRace(bench)];
  const added = await addMonthlyDeaths(sources.files, { scale: bench.scale });
  const { measured, summary } = await runPipeline(bench, sources, { lake: ours.lake }).finally(() => rmSync(added));
  const fromFiles = tablesIn(loadPipeline('chu'), 'bronze').flatMap(({ name, source }) =>
    source.kind === 'files' ? name : [],
  );
  const parsed = summary.tasks
    .filter(({ name }) => fromFiles.includes(name))
    .reduce((sum, { parts }) => sum + (parts?.built ?? 0), 0);
  const gained = (summary.tables.fait_deces?.written ?? 0) - (ours.summary.tables.fait_deces?.written ?? 0);
  const targets = [
    { target: 'Files parsed: the new one only', measured: String(parsed), met: parsed === 1 },
    { target: 'Its deaths reach gold', measured: `${gained} more rows`, met: gained > 0, correctness: true },
  ];
  return { runs: { first: ours.measured, 'with the new file': measured }, targets, details: summary };
}

async function insideLambda(bench: Bench): Promise<Outcome> {
  const env = { AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(lambda.megabytes) };
  const { measured, summary, lake } = await runPipeline(bench, await allYears(bench), { flags: ['--sequential'], env });
  const longest = summary.tasks.reduce((a, b) => (b.seconds > a.seconds ? b : a));
  // A Lambda also copies its inputs and outputs through scratch. No task touches more than the lake and the files.
  const copies = megabytesIn(lake) + megabytesIn((await allYears(bench)).files);
  rmSync(lake, { recursive: true });
  const targets = [
    atMost('Peak memory', measured.peakMegabytes, lambda.megabytes, ' MB'),
    atMost(
      'Peak scratch, with every source file and the whole lake added',
      measured.scratchMegabytes + copies,
      lambda.scratchMegabytes,
      ' MB',
    ),
    atMost(`Longest task, ${longest.name}`, longest.seconds, lambda.seconds / 2, ' s'),
  ];
  return { runs: { 'one task at a time': measured }, targets, details: summary };
}

async function growth(bench: Bench): Promise<Outcome> {
  const { ours } = await baseRace(bench);
  const scale = Number((bench.scale * 10).toPrecision(12));
  const files = await sourceFiles(scale, '2019', bench.scale);
  const server = await sourceDatabase(scale);
  const large = await runPipeline(bench, { postgres: server.url, files }).finally(server.stop);
  rmSync(large.lake, { recursive: true });
  const targets = [
    atMost('Growth in time', large.measured.seconds / ours.measured.seconds, 12, ' times'),
    atMost('Peak memory', large.measured.peakMegabytes, lambda.megabytes, ' MB'),
  ];
  return {
    runs: { [`scale ${bench.scale}`]: ours.measured, [`scale ${scale}`]: large.measured },
    targets,
    details: large.summary,
  };
}

/** In the order in which they run: `monthly` changes the lake that those before it read. */
export const scenarios = [
  { name: 'base', title: 'The deaths of 2019 alone, against the floor', run: base },
  { name: 'narrowed', title: 'The whole deaths file narrowed to 2019, against the floor', run: narrowed },
  { name: 'released', title: `The same, against the release ${releasedCommit}`, run: released },
  { name: 'spark', title: 'The same, against Spark', run: spark },
  {
    name: 'queries',
    title: 'q1 to q9, warm, against Spark on the same gold files',
    run: async (bench: Bench) => compareQueries(bench, (await narrowedRace(bench)).ours.lake),
  },
  { name: 'rerun', title: 'A rerun with nothing changed', run: rerun },
  {
    name: 'night',
    title: 'An ordinary night, then one with corrections scattered over old rows',
    run: async (bench: Bench) => nights(bench, await allYears(bench)),
  },
  { name: 'monthly', title: 'A new monthly deaths file', run: monthly },
  { name: 'lambda', title: "All years of deaths, under a Lambda's limits", run: insideLambda },
  { name: 'growth', title: 'Ten times the rows, deaths aside', run: growth },
  { name: 'encoding', title: 'A Windows-1252 file, against the same in UTF-8', run: windows1252 },
  { name: 'files', title: `2,000 small files, against the release ${releasedCommit}`, run: smallFiles },
];

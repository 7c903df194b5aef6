// Nights on which the database has changed, against a first run on the same sources.
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { differentLakes } from './answers.js';
import { type Bench, type PipelineRun, runPipeline, type Sources } from './contenders.js';
import { atMost, median, noneWrong, type Outcome, shown } from './report.js';
import { checkout } from './sources.js';

async function execute(url: string, ...statements: string[]): Promise<void> {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  try {
    for (const sql of statements) await client.query(sql);
  } finally {
    await client.end();
  }
}

/** The nights change a copy of the database, so that the cached one stays as it was generated. */
async function withCopy<T>(postgres: string, work: (url: string) => Promise<T>): Promise<T> {
  const urlOf = (database: string): string => new URL(`/${database}`, postgres).href;
  const drop = 'DROP DATABASE IF EXISTS nights WITH (FORCE)';
  await execute(urlOf('template1'), drop, 'CREATE DATABASE nights TEMPLATE postgres STRATEGY file_copy');
  return work(urlOf('nights')).finally(() => execute(urlOf('template1'), drop));
}

/** The megabytes of each file of a lake. The links to one file count once. */
function storedFiles(lake: string): Map<string, number> {
  const entries = readdirSync(lake, { recursive: true, encoding: 'utf8' }).map((name) => statSync(join(lake, name)));
  return new Map(
    entries.filter((each) => each.isFile()).map((each) => [`${each.ino} ${each.mtimeMs}`, each.size / 2 ** 20]),
  );
}

const total = (sizes: Iterable<number>): number => [...sizes].reduce((sum, size) => sum + size, 0);

interface Night extends PipelineRun {
  readonly newMegabytes: number;
  /** A run from nothing on the same sources. It comes just after the night, since a machine's speed drifts. */
  readonly rebuilt: PipelineRun;
  readonly different: readonly string[];
}

const timeShare = ({ measured, rebuilt }: Night): number => measured.seconds / rebuilt.measured.seconds;

/** Several nights in a row, on each of which these files of `bench/nights` run on the database. */
async function runNights(bench: Bench, sources: Sources, lake: string, scripts: string[]): Promise<Night[]> {
  const changes = scripts.map((name) => readFileSync(join(checkout, 'bench/nights', `${name}.sql`), 'utf8'));
  const nights: Night[] = [];
  for (let turn = 1; turn <= bench.repeats; turn += 1) {
    await execute(sources.postgres, `SELECT setseed(${1 / (turn + scripts.length * bench.repeats)})`, ...changes);
    const before = storedFiles(lake);
    const run = await runPipeline(bench, sources, { lake });
    const added = [...storedFiles(lake)].flatMap(([file, size]) => (before.has(file) ? [] : size));
    const rebuilt = await runPipeline(bench, sources);
    const different = turn === bench.repeats ? await differentLakes(lake, rebuilt.lake) : [];
    rmSync(rebuilt.lake, { recursive: true });
    nights.push({ ...run, newMegabytes: total(added), rebuilt, different });
  }
  return nights;
}

export function nights(bench: Bench, { postgres, files }: Sources): Promise<Outcome> {
  return withCopy(postgres, async (copy) => {
    const sources = { postgres: copy, files };
    const first = await runPipeline(bench, sources);
    const lakeMegabytes = total(storedFiles(first.lake).values());
    const ordinaries = await runNights(bench, sources, first.lake, ['ordinary']);
    const correcteds = await runNights(bench, sources, first.lake, ['ordinary', 'corrections']);
    rmSync(first.lake, { recursive: true });

    const [ordinary, corrected] = [median(ordinaries, timeShare), median(correcteds, timeShare)];
    const different = new Set([...ordinaries, ...correcteds].flatMap((night) => night.different));
    const percent = (night: Night) => (100 * night.newMegabytes) / lakeMegabytes;
    return {
      runs: {
        'ordinary night': ordinary.measured,
        'its rebuild from nothing': ordinary.rebuilt.measured,
        'with corrections': corrected.measured,
        'their rebuild from nothing': corrected.rebuilt.measured,
      },
      targets: [
        atMost("An ordinary night's share of a first run's time", timeShare(ordinary), 0.3),
        atMost(`Its new bytes, against the lake's ${shown(lakeMegabytes)} MB`, percent(ordinary), 10, ' %'),
        noneWrong('Tables that differ from the rebuild', [...different]),
      ],
      figures: {
        "Each ordinary night's share": ordinaries.map((night) => shown(timeShare(night))).join(', '),
        "With corrections, the share of a first run's time": shown(timeShare(corrected)),
        'With corrections, the new bytes': `${shown(percent(corrected))} %`,
      },
      details: { first: first.summary, ordinary: ordinary.summary, corrected: corrected.summary },
    };
  });
}

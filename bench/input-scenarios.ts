// The benchmark's scenarios on files alone: a Windows-1252 file, and many small ones.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Bench, keyed, type PipelineRun, summarySchema } from './contenders.js';
import { names, writeFrenchCsv } from './input-files.js';
import { measure } from './measure.js';
import { releasedCli, releasedCommit } from './released.js';
import { atMost, median, noneWrong, type Outcome, shown } from './report.js';

/** A folder with a pipeline of one source, `rows`, and an empty `files` folder. */
function pipelineWith({ work }: Bench, pipeline: string, silver: string): string {
  const folder = mkdtempSync(join(work, 'input-'));
  for (const name of ['silver', 'files']) mkdirSync(join(folder, name));
  writeFileSync(join(folder, 'pipeline.yml'), `name: input\n${pipeline}`);
  writeFileSync(join(folder, 'silver/rows.yml'), silver);
  return folder;
}

async function run({ cli, work }: Bench, folder: string, lake: string, flags: string[] = []): Promise<PipelineRun> {
  const command = [process.execPath, cli, 'run', folder, '--files', join(folder, 'files'), '--lake', lake, '--json'];
  const { measured, output } = await measure([...command, ...flags], work, keyed);
  return { measured, summary: summarySchema.parse(JSON.parse(output)), lake };
}

async function firstRun(bench: Bench, folder: string, flags: string[] = []): Promise<PipelineRun> {
  const lake = join(folder, 'lake');
  rmSync(lake, { recursive: true, force: true });
  return run(bench, folder, lake, flags);
}

const bronzeOf = ({ summary }: PipelineRun) => summary.tasks.find(({ name }) => name === 'bronze_rows');
const bronzeSeconds = (each: PipelineRun): number => bronzeOf(each)?.seconds ?? Number.NaN;
const written = ({ summary }: PipelineRun): number => summary.tables.silver_rows?.written ?? 0;

const yearsPipeline = `parameters:
  first: { type: integer, default: 1900 }
  last: { type: integer, default: 2100 }
sources:
  rows: { files: "*.csv", years: { column: deces, from: first, to: last } }
`;

/** The bronze task is compared, since the later ones cost the same in both encodings and would hide the difference. */
export async function windows1252(bench: Bench): Promise<Outcome> {
  const columns = names.map((name) => `  ${name}: { type: ${name === 'deces' ? 'date' : 'text'}, policy: keep }\n`);
  const folderIn = async (encoding: string): Promise<string> => {
    const folder = pipelineWith(bench, yearsPipeline, `duplicates: keep\ncolumns:\n${columns.join('')}`);
    await writeFrenchCsv(join(folder, 'files/rows.csv'), Math.ceil(1_000_000 * bench.scale), encoding);
    return folder;
  };
  const [utf8, windows] = [await folderIn('utf-8'), await folderIn('windows-1252')];
  const outcome: Outcome = { runs: {}, targets: [] };
  const cases = { 'all rows': [], 'one year of 40': ['--set', 'first=2019', '--set', 'last=2019'] };
  for (const [label, flags] of Object.entries(cases)) {
    const pairs: (readonly [PipelineRun, PipelineRun])[] = [];
    for (let turn = 0; turn < bench.repeats; turn += 1)
      pairs.push([await firstRun(bench, utf8, flags), await firstRun(bench, windows, flags)]);
    const [plain, legacy] = median(pairs, (pair) => bronzeSeconds(pair[1]) / bronzeSeconds(pair[0]));
    Object.assign(outcome.runs, { [`UTF-8, ${label}`]: plain.measured, [`Windows-1252, ${label}`]: legacy.measured });
    outcome.targets.push(
      atMost(`Bronze's time against UTF-8, ${label}`, bronzeSeconds(legacy) / bronzeSeconds(plain), 1.5, ' times'),
      noneWrong('Row counts that differ', written(plain) === written(legacy) ? [] : [label]),
    );
  }
  for (const folder of [utf8, windows]) rmSync(folder, { recursive: true });
  return outcome;
}

const rowsInFile = 20;
const visits = `key: [id]
columns:
  id: { type: integer, policy: keep }
  patient: { policy: pseudonymise, domain: patient }
  day: { type: date, formats: [dd/MM/yyyy], policy: keep }
  amount: { type: double, policy: keep }
  label: { policy: keep }
`;

function writeVisits(folder: string, file: number): void {
  const rows = Array.from({ length: rowsInFile }, (_, row) => {
    return `${file * rowsInFile + row};p${(file * row) % 997};${row + 1}/03/2024;${row},5;acte ${row}\n`;
  });
  writeFileSync(join(folder, `files/${file}.csv`), `id;patient;day;amount;label\n${rows.join('')}`);
}

/** Whole first runs are compared. The release takes minutes, so it runs once. */
export async function smallFiles(bench: Bench): Promise<Outcome> {
  const count = Math.ceil(2000 * bench.scale);
  const folder = pipelineWith(bench, 'sources:\n  rows: { files: "*.csv" }\n', visits);
  for (let file = 0; file < count; file += 1) writeVisits(folder, file);
  const theirs = await firstRun({ ...bench, cli: releasedCli(bench) }, folder);
  const runs: PipelineRun[] = [];
  for (let turn = 0; turn < bench.repeats; turn += 1) runs.push(await firstRun(bench, folder));
  const ours = median(runs, ({ measured }) => measured.seconds);
  writeVisits(folder, count);
  const next = await run(bench, folder, ours.lake);
  rmSync(folder, { recursive: true });

  const parsed = bronzeOf(next)?.parts?.built ?? 0;
  const expected = { first: [ours, count], 'with one more file': [next, count + 1] } as const;
  const miscounted = Object.entries(expected).filter(([, [each, files]]) => written(each) !== files * rowsInFile);
  const perFile = ({ measured }: PipelineRun): string => `${shown((measured.seconds * 1000) / count)} ms`;
  return {
    runs: { [releasedCommit]: theirs.measured, ours: ours.measured, 'with one more file': next.measured },
    targets: [
      atMost(`Share of ${releasedCommit}'s time`, ours.measured.seconds / theirs.measured.seconds, 0.2),
      { target: 'Files parsed: the new one only', measured: String(parsed), met: parsed === 1 },
      noneWrong(
        'Runs with a wrong row count',
        miscounted.map(([label]) => label),
      ),
    ],
    figures: { [`Time for each of ${count} files`]: `${perFile(ours)}, against ${perFile(theirs)}` },
  };
}

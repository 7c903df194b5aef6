// The cost of reading files: against DuckDB's bare reader, at ten times the rows, and when a limit is passed.
// Usage: npx tsx bench/input.ts [rows]
import { execFileSync } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { readSourceFile } from '../lib/bronze/files/index.js';
import { withSession } from '../lib/engine/duckdb.js';
import { withScratch } from '../lib/engine/scratch.js';
import { DataError } from '../lib/pipeline/errors.js';
import { literal, pathLiteral } from '../lib/pipeline/quote.js';
import { makers, names, source } from './input-files.js';

const figures = z.object({ seconds: z.number(), cpu: z.number(), megabytes: z.number(), outcome: z.string() });
type Figures = z.infer<typeof figures>;

function measure(reader: string, path: string, narrowed: boolean): Promise<Figures> {
  return withSession(async (session) => {
    const bare = () => {
      const rows = `read_csv(${pathLiteral(path)}, auto_detect = false, header = true, columns = {${names.map((name) => `${name}: 'VARCHAR'`)}})`;
      return session.run(
        `COPY (FROM ${rows} WHERE ${narrowed ? "deces LIKE '2019%'" : 'true'}) TO ${literal(join(session.scratch, 'bare.parquet'))}`,
      );
    };
    const ours = async () => {
      const years = narrowed ? { from: 2019, to: 2019 } : undefined;
      return (await readSourceFile(session.scratch, { source, path, name: 'file', years, ingestedAt: new Date() }))
        .counts.written;
    };
    const [started, before] = [performance.now(), process.cpuUsage()];
    const outcome = await (reader === 'bare' ? bare() : ours()).then(String, (error: unknown) =>
      error instanceof DataError ? error.message : Promise.reject(error),
    );
    const { user, system } = process.cpuUsage(before);
    return {
      seconds: (performance.now() - started) / 1000,
      cpu: (user + system) / 1e6,
      megabytes: process.resourceUsage().maxRSS / 1024,
      outcome,
    };
  });
}

/** Each reading has a process of its own, so that the peak of memory is its own. The limits are those of a 1 GB machine. */
function inChild(reader: 'ours' | 'bare', path: string, narrowed = false): Figures {
  const call = [
    ...process.execArgv,
    '--max-old-space-size=400',
    process.argv[1] ?? '',
    '--measure',
    reader,
    path,
    String(narrowed),
  ];
  const env = { ...process.env, LAKEHOUSE_MEMORY_MB: '512' };
  return figures.parse(JSON.parse(execFileSync(process.execPath, call, { env, encoding: 'utf8' })));
}

function report(label: string, { seconds, cpu, megabytes, outcome }: Figures, against?: [string, Figures]): void {
  const ratio = against ? `, ${(cpu / against[1].cpu).toFixed(2)} times the CPU of ${against[0]}` : '';
  console.log(
    `${label}: ${seconds.toFixed(1)} s, ${cpu.toFixed(1)} s of CPU, ${megabytes.toFixed(0)} MB${ratio} (${outcome})`,
  );
  if (megabytes > 1000) process.exitCode = 1;
}

async function main(rows: number, path: string): Promise<void> {
  await makers.csv(path, rows / 10);
  const tenth = inChild('ours', path);
  await makers.csv(path, rows);
  const [bare, bareYear, ours] = [inChild('bare', path), inChild('bare', path, true), inChild('ours', path)];
  report('bare reader', bare);
  report('bare reader, one year', bareYear);
  report('csv', ours, ['the bare reader', bare]);
  report('csv, one year', inChild('ours', path, true), ['the bare reader', bareYear]);
  report('csv, a tenth of the rows', tenth, ['all rows', ours]);
  for (const form of ['csv with a bad row', 'csv in Windows-1252', 'fixed width'] as const) {
    await makers[form](path, rows);
    report(`${form}, one year`, inChild('ours', path, true), ['the bare reader', bareYear]);
  }
  for (const sheetRows of [rows / 300, rows / 30].map(Math.round)) {
    await makers.xlsx(path, sheetRows);
    report('xlsx', inChild('ours', path));
  }
  for (const form of [
    'a line of 1 GiB',
    '500,000 columns',
    'a gz of 1 GiB of line breaks',
    'an xlsx of 1.1 GiB of empty rows',
  ] as const) {
    await rm(path);
    await makers[form](path);
    const refusal = inChild('ours', path);
    report(form, refusal);
    if (!refusal.outcome.includes('limit')) process.exitCode = 1;
  }
}

const [first = '3000000', reader = '', file = '', narrowed] = process.argv.slice(2);
if (first === '--measure') console.log(JSON.stringify(await measure(reader, file, narrowed === 'true')));
else
  await withScratch((folder) =>
    main(z.coerce.number().int().min(3000).multipleOf(10).parse(first), join(folder, 'file')),
  );

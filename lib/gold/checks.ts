// Runs a model's checks. A count is remembered with the rows that it was made on, so a night checks what is new.
import * as z from 'zod';
import { type Build, clockRead, fingerprint, withParameters } from '../engine/build.js';
import { contentDigest, filesByPartition } from '../engine/digest.js';
import { readDisposable, shortDigest, writeControl } from '../lake/control.js';
import { type Manifest, manifestKey } from '../lake/manifest.js';
import type { CheckResult } from '../lake/releases.js';
import type { GoldTable, TableCheck } from '../pipeline/pipeline.js';
import { countFailing, type Question, type Slice } from './failing.js';

type Checking = Pick<Build, 'pipeline' | 'lake' | 'run' | 'athena'>;
type Versions = Readonly<Record<string, Manifest>>;

/** How many rows fail, by the `id` of a check on a slice. */
const countsSchema = z.object({ failing: z.record(z.string(), z.number()) });

interface Planned extends Question {
  /** An `id` covers the check, the slice's rows, and the other tables that the check reads. */
  readonly slices: readonly (Slice & { readonly id: string })[];
}

const isOnAthena = ({ athena }: Checking, { engine }: GoldTable): boolean =>
  engine === 'athena' && athena !== undefined;

const otherInputs = (table: GoldTable, checks: readonly TableCheck[], versions: Versions): Manifest[] =>
  [...new Set(checks.flatMap(({ inputs }) => inputs))].flatMap((name) => (name !== table.name && versions[name]) || []);

function planChecks(context: Checking, table: GoldTable, version: Manifest, versions: Versions): Planned[] {
  const sliceOf = ([folder, files]: [string, Manifest['files']]): Slice & { digest: string } => ({
    folder,
    files,
    digest: contentDigest({ ...version, files }),
  });
  const whole = [sliceOf(['', version.files])];
  const partitions = isOnAthena(context, table) ? whole : [...filesByPartition(version)].map(sliceOf);
  return table.checks.map((check) => {
    const { failingRows: rows } = check;
    const sql = withParameters(context, check.sql);
    const others = otherInputs(table, [check], versions).map((other) => [other.name, contentDigest(other)]);
    const asked = fingerprint(sql, others, clockRead(context, sql));
    return {
      check: { ...check, sql, failingRows: 'sql' in rows ? { sql: withParameters(context, rows.sql) } : rows },
      slices: (check.rowByRow ? partitions : whole).map((slice) => ({
        ...slice,
        id: shortDigest([asked, slice.folder, slice.digest]),
      })),
    };
  });
}

/** How many rows fail in each slice of each question, in order. */
async function answer(
  context: Checking,
  table: GoldTable,
  version: Manifest,
  versions: Versions,
  questions: readonly Question[],
): Promise<number[]> {
  if (questions.length === 0) return [];
  const checks = questions.map(({ check }) => check);
  const others = otherInputs(table, checks, versions);
  if (!context.athena || !isOnAthena(context, table)) return countFailing(context.lake, version, others, questions);
  const queries = checks.map(({ sql }) => sql);
  return context.athena.counts(table.name, queries, [version, ...others]);
}

function statusOf(check: TableCheck, failing: number, rows: number): CheckResult['status'] {
  if (failing === 0) return 'passed';
  return check.action === 'fail' || (check.failAbove !== undefined && failing > rows * check.failAbove)
    ? 'failed'
    : 'warned';
}

/** `reused` says that no query was needed. `cached` is the control file that remembers the counts. */
export async function checkTable(
  context: Checking,
  table: GoldTable,
  versions: Versions,
): Promise<{ results: CheckResult[]; reused: boolean; cached: string }> {
  const { lake, pipeline } = context;
  const version = versions[table.name];
  if (!version) throw new Error(`${table.name} has no version to check.`);
  const cached = manifestKey(pipeline.name, table.name, 'checks');
  const known = (await readDisposable(lake.control, cached, countsSchema))?.failing ?? {};
  const planned = planChecks(context, table, version, versions);
  const questions = planned
    .map(({ check, slices }) => ({ check, slices: slices.filter(({ id }) => known[id] === undefined) }))
    .filter(({ slices }) => slices.length > 0);
  const answers = await answer(context, table, version, versions, questions);
  for (const [index, { id }] of questions.flatMap(({ slices }) => slices).entries()) {
    const count = answers[index];
    if (count === undefined) throw new Error(`A check of ${table.name} gave no count.`);
    known[id] = count;
  }

  const rows = version.counts.written;
  const results = planned.map(({ check, slices }) => {
    const { name, description } = check;
    const failing = slices.reduce((sum, { id }) => sum + Number(known[id]), 0);
    return { table: table.name, name, description, status: statusOf(check, failing, rows), failing, rows };
  });
  // After a failure the counts of the published rows stay too, since the next run may well come back to them.
  const hasFailed = results.some(({ status }) => status === 'failed');
  const current = planned.flatMap(({ slices }) => slices.map(({ id }) => [id, known[id]]));
  if (questions.length > 0)
    await writeControl(lake.control, cached, { failing: hasFailed ? known : Object.fromEntries(current) });
  return { results, reused: questions.length === 0, cached };
}

import * as z from 'zod';
import { type Build, fingerprint, withParameters } from '../engine/build.js';
import { forDuckDb } from '../engine/dialect.js';
import { contentDigest } from '../engine/digest.js';
import { withSession } from '../engine/duckdb.js';
import { attachTable } from '../engine/views.js';
import { readDisposable, writeControl } from '../lake/control.js';
import { type Manifest, manifestKey } from '../lake/manifest.js';
import type { CheckResult } from '../lake/releases.js';
import type { GoldTable, TableCheck } from '../pipeline/pipeline.js';
import { identifier, identifiers } from '../pipeline/quote.js';

type Checking = Pick<Build, 'pipeline' | 'lake' | 'run' | 'athena'>;

const outcomeSchema = z.object({ failing: z.array(z.number()) });

async function countFailing(
  context: Checking,
  table: GoldTable,
  queries: readonly string[],
  inputs: readonly Manifest[],
): Promise<number[]> {
  if (table.engine === 'athena' && context.athena) return context.athena.counts(table.name, queries, inputs);
  const counts: number[] = [];
  return withSession(async (session) => {
    for (const input of inputs) await attachTable(session, context.lake, input);
    for (const [index, sql] of queries.entries()) {
      const unique = table.checks[index]?.unique;
      // Hashes are cheaper to count than keys, and when they all differ so do the keys.
      const repeats =
        unique && `SELECT count(*) - count(DISTINCT hash(${identifiers(unique)})) FROM ${identifier(table.name)}`;
      counts.push(repeats && (await session.count(repeats)) === 0 ? 0 : await session.count(forDuckDb(sql)));
    }
    return counts;
  });
}

function statusOf(check: TableCheck, failing: number, rows: number): CheckResult['status'] {
  if (failing === 0) return 'passed';
  return check.action === 'fail' || (check.failAbove !== undefined && failing > rows * check.failAbove)
    ? 'failed'
    : 'warned';
}

/** Runs a model's checks, unless the same queries have already run on the same rows. */
export async function checkTable(
  context: Checking,
  table: GoldTable,
  versions: Readonly<Record<string, Manifest>>,
): Promise<{ results: CheckResult[]; reused: boolean; cached: string }> {
  const { lake, pipeline } = context;
  const queries = table.checks.map((check) => withParameters(context, check.sql));
  const inputs = [...new Set(table.checks.flatMap((check) => check.inputs))].flatMap((name) => versions[name] ?? []);
  const cached = manifestKey(
    pipeline.name,
    table.name,
    `checks-${fingerprint(
      queries,
      inputs.map((input) => [input.name, contentDigest(input)]),
    )}`,
  );
  const known = await readDisposable(lake.control, cached, outcomeSchema);
  const failing = known?.failing ?? (await countFailing(context, table, queries, inputs));
  if (!known) await writeControl(lake.control, cached, { failing });
  const rows = versions[table.name]?.counts.written ?? 0;
  const results = table.checks.map((check, index) => {
    const count = failing[index] ?? 0;
    return {
      table: table.name,
      name: check.name,
      description: check.description,
      status: statusOf(check, count, rows),
      failing: count,
      rows,
    };
  });
  return { results, reused: known !== undefined, cached };
}

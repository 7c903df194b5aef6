// `lakehouse verify`: reads a pipeline's lake against its checksums, and repairs what it can.
import { repairCommand, seeBackups } from '../lake/control.js';
import { headKey } from '../lake/head.js';
import type { KeptRelease } from '../lake/integrity.js';
import { holdingLease } from '../lake/lease.js';
import { DataError, RetryableError } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import type { RunContext } from '../run/context.js';
import { streamHeadKey } from '../stream/head.js';
import type { StreamContext } from '../stream/writer.js';
import { isDisposable, unreadableControlFiles } from './control-files.js';
import { fullCheck } from './files.js';
import { headProblem, releaseProblems } from './releases.js';
import { repairLosesHistory, repairReleases } from './repair-releases.js';
import { repairStream } from './repair-stream.js';
import type { Problem, VerifyReport } from './report.js';
import { streamProblems } from './streams.js';

export interface VerifyOptions extends Pick<StreamContext, 'syncCatalog'> {
  /** Mends what can be mended, and retires the releases that cannot. */
  readonly repair?: boolean | undefined;
  /** Lets the repair give up rows that no run can rebuild: those of a table with history, and those of a stream. */
  readonly dropHistory?: boolean | undefined;
}

type Findings = Pick<VerifyReport, 'files' | 'problems'> & { readonly kept: KeptRelease[] };

async function findProblems({ lake, pipeline }: RunContext): Promise<Findings> {
  const { check, counts } = fullCheck();
  const head = await headProblem(lake, pipeline.name);
  const { kept, problems } = head ? { kept: [], problems: [head] } : await releaseProblems(lake, pipeline.name, check);
  for (const stream of pipeline.streams) problems.push(...(await streamProblems({ lake, pipeline, stream }, check)));
  for (const file of (await unreadableControlFiles(lake, pipeline.name)).map((key) => lake.control.locate(key))) {
    problems.push({ problem: 'damaged', file, releases: [], message: `${file} is damaged.` });
  }
  return { kept, problems, files: counts };
}

/** Checking takes no lease, so a commit may delete a file under it. It then starts again, a few times at most. */
async function findStableProblems(context: RunContext): Promise<Findings> {
  const { lake, pipeline } = context;
  const keys = [headKey(pipeline.name), ...pipeline.streams.map((stream) => streamHeadKey({ lake, pipeline, stream }))];
  const heads = async () =>
    JSON.stringify(await Promise.all(keys.map(async (key) => (await lake.control.read(key))?.tag)));
  for (let attempt = 1; attempt <= 5; attempt += 1) {
    const before = await heads();
    const findings = await findProblems(context);
    if (findings.problems.length === 0 || (await heads()) === before) return findings;
  }
  throw new RetryableError(
    `${pipeline.name} kept changing while it was verified. Try again when nothing writes to it.`,
  );
}

function adviceOn(pipeline: Pipeline, { kept, problems }: Findings, repaired: boolean): string[] {
  if (problems.length === 0) return [];
  const dropHistory = repairCommand(pipeline.name, ' --drop-history');
  const inStream = ({ table }: Problem): boolean => pipeline.streams.some(({ name }) => name === table);
  const losesHistory = repairLosesHistory(pipeline, kept);
  const advice = [`Restoring the damaged files from a backup loses nothing ${seeBackups}.`];
  if (!repaired && !losesHistory && kept[0]?.damaged.length) {
    advice.push(
      '`lakehouse run` builds the damaged tables of the current release again. Do that before a repair, if you can.',
    );
  }
  if (!repaired)
    advice.push(`${repairCommand(pipeline.name)} mends what it can, and retires the releases that it cannot.`);
  if (losesHistory) {
    advice.push(
      `The current release holds history, which no run can rebuild. With no backup, ${dropHistory} goes back to its last good copy.`,
    );
  }
  if (repaired && problems.some(inStream)) {
    advice.push(
      `With no backup, ${dropHistory} deletes a stream's damaged rows, so that their files can be ingested again. ` +
        `If its records are lost, \`lakehouse watch ${pipeline.name} --restart\` empties it and starts again.`,
    );
  }
  return advice;
}

async function repairLake(context: RunContext, { dropHistory = false, syncCatalog }: VerifyOptions): Promise<string[]> {
  const { lake, pipeline } = context;
  // They go first, since a damaged lease cannot be taken.
  const disposable = (await unreadableControlFiles(lake, pipeline.name)).filter(isDisposable);
  await lake.control.remove(disposable);
  const repairs = disposable.map((key) => `Deleted ${lake.control.locate(key)}, which the pipeline can do without.`);
  repairs.push(...(await holdingLease(lake, pipeline.name, {}, () => repairReleases(context, dropHistory))));
  for (const stream of pipeline.streams)
    repairs.push(...(await repairStream({ lake, pipeline, stream, syncCatalog }, dropHistory)));
  return repairs;
}

/** Without `repair`, and on a lake that is whole, it changes nothing. */
export async function verifyLake(context: RunContext, options: VerifyOptions = {}): Promise<VerifyReport> {
  const { lake, pipeline } = context;
  let findings = await findStableProblems(context);
  if (findings.problems.length === 0 && (await lake.control.folders(`${pipeline.name}/`)).length === 0) {
    throw new DataError(`${lake.control.locate(pipeline.name)} holds nothing to verify: is that the right lake?`);
  }
  const repairs = options.repair && findings.problems.length > 0 ? await repairLake(context, options) : [];
  if (repairs.length > 0) findings = await findStableProblems(context);
  return {
    status: findings.problems.length === 0 ? 'whole' : 'damaged',
    pipeline: pipeline.name,
    releases: findings.kept.map(({ id }) => id),
    files: findings.files,
    problems: findings.problems,
    repairs,
    advice: adviceOn(pipeline, findings, options.repair ?? false),
  };
}

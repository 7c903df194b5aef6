// `lakehouse verify`: reads a pipeline's lake against its checksums, and repairs what it can.
import { repairCommand, seeBackups } from '../lake/control.js';
import { headKey } from '../lake/head.js';
import type { FileCheck, KeptRelease } from '../lake/integrity.js';
import type { Lake } from '../lake/lake.js';
import { withFolderLease } from '../lake/lease.js';
import { currentRelease } from '../lake/releases.js';
import { streamHeadKey } from '../lake/streams/head.js';
import { DataError, RetryableError } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import type { RunContext } from '../run/context.js';
import { syncViewsFile } from '../run/views-file.js';
import type { StreamContext } from '../stream/writer.js';
import { controlFileProblems, isDisposable, unreadableControlFiles } from './control-files.js';
import { fullCheck } from './files.js';
import { releaseProblems } from './releases.js';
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

/** Checking takes no lease, so a commit may delete a file under it. It then starts again, a few times at most. */
async function betweenCommits<T extends { problems: Problem[] }>(
  lake: Lake,
  head: string,
  find: (check: FileCheck) => Promise<T>,
): Promise<T & Pick<VerifyReport, 'files'>> {
  const tag = async () => (await lake.control.read(head))?.tag;
  for (let attempt = 1; attempt <= 5; attempt += 1) {
    const [before, { check, counts }] = [await tag(), fullCheck()];
    const found = await find(check);
    if (found.problems.length === 0 || (await tag()) === before) return { ...found, files: counts };
  }
  throw new RetryableError(
    `${lake.control.locate(head)} kept changing during the check. Try again when nothing writes to it.`,
  );
}

async function findProblems({ lake, pipeline }: RunContext): Promise<Findings> {
  const released = await betweenCommits(lake, headKey(pipeline.name), (check) =>
    releaseProblems(lake, pipeline.name, check),
  );
  const all: Omit<Findings, 'kept'>[] = [released];
  for (const stream of pipeline.streams) {
    const place = { lake, pipeline, stream };
    all.push(
      await betweenCommits(lake, streamHeadKey(place), async (check) => ({
        problems: await streamProblems(place, check),
      })),
    );
  }
  const total = (kind: keyof Findings['files']): number => all.reduce((sum, { files }) => sum + files[kind], 0);
  return {
    kept: released.kept,
    problems: [...all.flatMap(({ problems }) => problems), ...(await controlFileProblems(lake, pipeline.name))],
    files: { withChecksum: total('withChecksum'), withoutChecksum: total('withoutChecksum') },
  };
}

function adviceOn(pipeline: Pipeline, { kept, problems }: Findings, repaired: boolean): string[] {
  if (problems.length === 0) return [];
  const dropHistory = repairCommand(pipeline.name, ' --drop-history');
  const inStream = ({ table }: Problem): boolean => pipeline.streams.some(({ name }) => name === table);
  const losesHistory = repairLosesHistory(pipeline, kept);
  const advice = [`Restoring from a backup loses the least ${seeBackups}.`];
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
  if (problems.some(inStream)) {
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
  repairs.push(...(await withFolderLease(lake, pipeline.name, {}, () => repairReleases(context, dropHistory))));
  for (const stream of pipeline.streams)
    repairs.push(...(await repairStream({ lake, pipeline, stream, syncCatalog }, dropHistory)));
  return repairs;
}

/** A new stack, or one whose lake was restored, has a whole lake and a catalog that knows nothing of it. */
async function repairCatalog(context: RunContext, { syncCatalog }: VerifyOptions): Promise<void> {
  const { lake, pipeline, catalog } = context;
  if (!catalog) return;
  await withFolderLease(lake, pipeline.name, {}, async () => {
    const current = await currentRelease(lake, pipeline.name);
    if (current) await catalog.prepare(current).then(() => catalog.publish(current));
  });
  for (const stream of pipeline.streams) await repairStream({ lake, pipeline, stream, syncCatalog }, false);
}

/** It changes nothing without `repair`. With it, on a lake that is whole, it only updates Glue or the DuckDB file. */
export async function verifyLake(context: RunContext, options: VerifyOptions = {}): Promise<VerifyReport> {
  const { lake, pipeline } = context;
  let findings = await findProblems(context);
  if (findings.problems.length === 0 && (await lake.control.folders(`${pipeline.name}/`)).length === 0) {
    throw new DataError(`${lake.control.locate(pipeline.name)} holds nothing to verify: is that the right lake?`);
  }
  const repairs = options.repair && findings.problems.length > 0 ? await repairLake(context, options) : [];
  if (repairs.length > 0) findings = await findProblems(context);
  if (options.repair && findings.problems.length === 0) await repairCatalog(context, options);
  // It has no checksum, and its views' paths are wrong in a lake that was moved or restored elsewhere.
  if (options.repair) await syncViewsFile(lake, pipeline, { evenIfUpToDate: true });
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

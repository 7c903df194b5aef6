import type { Lake } from '../lake/lake.js';
import { chooseRelease, releaseIds } from '../lake/releases.js';
import type { Storage } from '../lake/storage/index.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { type Language, reportIn } from '../pipeline/schema/report.js';
import { summariseRun } from '../run/summary.js';
import { readBenchmark } from '../stack/benchmark.js';
import { answerQueries } from './answers.js';
import { page } from './page/index.js';
import { showAll } from './shown.js';
import { isFromDemo } from './synthetic.js';

export interface ReportRequest {
  /** A release's id. Default: the current one. */
  readonly release?: string | undefined;
  /** Each goes to the queries that take it. */
  readonly parameters?: Readonly<Record<string, string>> | undefined;
  /** Default: that of report.yml. */
  readonly language?: Language | undefined;
  /** Says at the top that the data is invented. Default: whether `lakehouse demo` loaded it. */
  readonly synthetic?: boolean | undefined;
}

/** One HTML page that needs no script and no network. It reads gold and control, and nothing else. */
export async function renderReport(lake: Lake, definition: Pipeline, request: ReportRequest = {}): Promise<string> {
  const pipeline = { ...definition, report: reportIn(definition.report, request.language) };
  const release = await chooseRelease(lake, pipeline.name, { id: request.release });
  const name = { pipeline: pipeline.name, id: release.run };
  const [run, athena] = await Promise.all([summariseRun(lake, name), readBenchmark(lake, name)]);
  const { byItem, timings } = await answerQueries(lake, pipeline, release.id, request.parameters ?? {});
  const synthetic = request.synthetic ?? (await isFromDemo(lake, release));
  return page({ pipeline, release, run, shown: showAll(byItem, pipeline.report.personal), timings, athena, synthetic });
}

/** Writes `reports/<pipeline>/<release>.html`, and `latest.html` beside it unless a newer release has come since. */
export async function storeReport(
  lake: Lake,
  pipeline: Pipeline,
  release: string,
  storage: Storage,
  { synthetic }: Pick<ReportRequest, 'synthetic'> = {},
): Promise<void> {
  const text = await renderReport(lake, pipeline, { release, synthetic });
  await storage.write(`reports/${pipeline.name}/${release}.html`, text);
  const [current] = await releaseIds(lake, pipeline.name);
  if (current === release) await storage.write(`reports/${pipeline.name}/latest.html`, text);
}

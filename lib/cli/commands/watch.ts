import type { Command } from 'commander';
import { readHead } from '../../lake/streams/head.js';
import { DataError, UsageError } from '../../pipeline/errors.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import { queryLake } from '../../query/query.js';
import type { RunContext } from '../../run/context.js';
import { localContext } from '../../run/local.js';
import type { Outcome } from '../../stream/ingest.js';
import { originOfRows } from '../../stream/synthetic.js';
import { type WatchOptions, watchFiles } from '../../stream/watch.js';
import { validateSql } from '../../validate/index.js';
import { type LakeOptions, lakeCommand, positiveNumber, stackOf } from '../options.js';
import { formatCount, print, printable, tell } from '../output.js';

interface WatchCommandOptions extends LakeOptions {
  readonly files?: string;
  readonly once?: boolean;
  readonly settle?: number;
  readonly restart?: boolean;
}

const describeCounts = (counts: object): string =>
  Object.entries(counts)
    .map(([kind, rows]) => `${formatCount(rows)} ${kind}`)
    .join(', ');

function describe(name: string, outcome: Outcome): string[] {
  const replaced =
    'replaced' in outcome && outcome.replaced > 0
      ? `; its ${formatCount(outcome.replaced)} earlier rows are removed`
      : '';
  switch (outcome.status) {
    case 'taken':
      return [
        `${name}: ${describeCounts(outcome.counts)}${replaced}`,
        ...outcome.warnings.map((each) => `warning: ${each}`),
      ];
    case 'copy':
      return [`${name}: the same content as ${outcome.of}, so it adds nothing${replaced}`];
    case 'set aside': {
      const kept = outcome.keepsRows ? ' Its earlier rows stay.' : '';
      return [`${name} is ${outcome.again ? 'still ' : ''}set aside. ${outcome.reason}${kept}`];
    }
    default:
      return [];
  }
}

/** One line a row, to be read in a log. */
async function showQuery({ lake, pipeline }: RunContext, name: string | undefined): Promise<void> {
  if (name === undefined) return;
  try {
    await queryLake(lake, pipeline, { name }, async ({ columns, pages }) => {
      for await (const page of pages) {
        for (const row of page) {
          await print(
            printable(
              `${name}: ${columns.map((column, index) => `${column.name} ${row[index] ?? 'NULL'}`).join(', ')}`,
            ),
          );
        }
      }
    });
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    tell(`warning: ${name}: ${error.message}`);
  }
}

/** Watches, and prints what each file does. Returns how many were newly set aside. */
export async function watchAndShow(context: RunContext, options: WatchOptions): Promise<number> {
  const shown = new Set<string>();
  let refused = 0;
  const unread = await watchFiles(context, {
    ...options,
    async onFile(stream, name, outcome) {
      for (const line of describe(name, outcome)) tell(line);
      if (outcome.status === 'set aside' && !outcome.again) refused += 1;
      if (outcome.status !== 'taken' && !(outcome.status === 'copy' && outcome.replaced > 0)) return;
      shown.add(stream.name);
      await showQuery(context, stream.show);
    },
  });
  for (const name of unread) tell(`${name} has not been read${options.once ? ': it is still being written' : ' yet'}.`);
  for (const stream of context.pipeline.streams) {
    const { contents, counts } = (await readHead({ ...context, stream })).value;
    tell(
      `${stream.name} holds ${formatCount(contents)} ${contents === 1 ? 'file' : 'files'}: ${describeCounts(counts)}.`,
    );
    if (!shown.has(stream.name)) await showQuery(context, stream.show);
  }
  return refused;
}

async function stackContext(name: string, { pipeline }: Pick<RunContext, 'pipeline'>) {
  const stack = await stackOf(name, pipeline.name);
  const { syncGlue } = await import('../../stream/glue.js');
  return { pipeline, lake: stack.lake, landing: stack.landingOf(pipeline.name), syncCatalog: syncGlue };
}

async function watch(name: string, options: WatchCommandOptions): Promise<void> {
  const { once, restart, settle: settleSeconds, stack, files } = options;
  const pipeline = loadPipeline(name);
  await validateSql(pipeline);
  if (stack && files)
    throw new UsageError('A stack reads its own landing bucket: `lakehouse upload` sends files there.');
  const context = stack
    ? await stackContext(stack, { pipeline })
    : { ...(await localContext(pipeline, options)), syncCatalog: undefined };
  for (const stream of restart ? [] : pipeline.streams) {
    if ((await originOfRows({ ...context, stream })).synthetic) {
      tell(`warning: ${stream.name} holds the demo's synthetic rows. Use another --lake, or empty it with --restart.`);
    }
  }
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
  const patterns = pipeline.streams.flatMap(({ silver: { source } }) =>
    source.kind === 'files' ? source.patterns : [],
  );
  if (context.landing && patterns.length > 0) {
    const subject = `${context.landing.locate('')} for ${patterns.join(', ')}`;
    tell(once ? `Searching ${subject}.` : `Watching ${subject}. Ctrl-C stops.`);
  }
  const refused = await watchAndShow(context, {
    once,
    restart,
    settleSeconds,
    signal: stop.signal,
    syncCatalog: context.syncCatalog,
  });
  if (once && refused > 0) process.exitCode = 1;
}

export function addWatchCommand(program: Command): void {
  lakeCommand(program, 'watch', 'ingest files as they are dropped, each exactly once')
    .option('--files <folder>', 'the folder to watch, or s3://bucket/prefix')
    .option('--once', 'ingest the files that are there, then stop')
    .option('--settle <seconds>', 'how long a file must stay unchanged before it is read (default: 1)', positiveNumber)
    .option('--restart', 'first empty the streams: the rows of files that are no longer there are lost')
    .action(watch);
}

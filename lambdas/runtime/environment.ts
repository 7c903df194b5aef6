// What the construct tells every function, and the run context made of it.
import { join } from 'node:path';
import { athenaClient } from '../../lib/engine/athena/client.js';
import { athenaEngine } from '../../lib/gold/athena.js';
import { glueCatalog } from '../../lib/lake/glue/catalog.js';
import { UsageError } from '../../lib/pipeline/errors.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { packageRoot } from '../../lib/pipeline/package-root.js';
import type { Pipeline } from '../../lib/pipeline/pipeline.js';
import type { RunContext } from '../../lib/run/context.js';
import { openBuckets } from '../../lib/stack/buckets.js';
import { readDatabaseSecret, readPseudonymKey } from '../../lib/stack/secrets.js';

export function setting(...words: string[]): string {
  const name = ['LAKEHOUSE', ...words].join('_').toUpperCase();
  const value = process.env[name];
  if (!value) throw new UsageError(`This function has no ${name}: deploy the stack again.`);
  return value;
}

export const buckets = () => openBuckets((zone) => setting('bucket', zone), process.env.LAKEHOUSE_GLUE_PREFIX);

/** Only the PostgreSQL extractor is told of a secret. It is read at each call, since it may have been rotated. */
export async function sourceDatabase(pipeline: string): Promise<RunContext['postgres']> {
  const given = (kind: string) => process.env[`LAKEHOUSE_${kind}_${pipeline.toUpperCase()}`];
  const secret = given('DATABASE');
  return secret ? readDatabaseSecret(secret, JSON.parse(given('ADDRESS') ?? '{}')) : undefined;
}

/** Queries are cancelled while there is still time to say so. */
export const athenaUntil = (deadline = Infinity) =>
  athenaClient({ workgroup: setting('workgroup'), deadline: deadline - 20_000, discreet: true });

const loaded = new Map<string, Pipeline>();

function bundledPipeline(name: string): Pipeline {
  const pipeline = loaded.get(name) ?? loadPipeline(join(packageRoot(), 'sql', name));
  loaded.set(name, pipeline);
  return pipeline;
}

/** Nothing here calls AWS until it is used, and the function's role decides what may be. */
export function runContext(name: string): RunContext {
  const { lake, landingOf } = buckets();
  return {
    pipeline: bundledPipeline(name),
    lake,
    landing: landingOf(name),
    key: () => readPseudonymKey(setting('pseudonym', 'secret')),
    catalog: glueCatalog(lake),
  };
}

/**
 * Adds the engine of a run's Athena tables. A query is waited for during its first 5 s, in which most small ones end, and
 * only during the first quarter of the call. After that the state machine waits.
 */
export function withAthena(context: RunContext, id: string, deadline: number): RunContext {
  const latest = Date.now() + (deadline - Date.now()) / 4;
  const run = { pipeline: context.pipeline.name, id };
  const athena = athenaEngine(athenaUntil(), context.lake, run, (began) => Math.min(began + 5000, latest));
  return { ...context, athena };
}

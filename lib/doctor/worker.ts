// On a stack, each check is made by the function that does that work at night, with its own role and network.
import * as z from 'zod';
import { headKey } from '../lake/head.js';
import { name } from '../pipeline/schema/fields.js';
import { keyOfContext, type RunContext } from '../run/context.js';
import { mostTasksAtOnce } from '../stack/batches.js';
import { attempt, type Check } from './check.js';
import { checkDatabase, postgresSources } from './database.js';
import { checkFiles } from './files.js';
import { checkLake } from './lake.js';

export const doctorEvent = z.object({
  pipeline: name,
  step: z.literal('doctor'),
  part: z.enum(['database', 'files', 'lake']),
});
export type DoctorEvent = z.infer<typeof doctorEvent>;

async function checkExtractor({ pipeline, lake, postgres }: RunContext): Promise<Check[]> {
  const tables = postgresSources(pipeline).length;
  if (tables === 0) return [];
  // Each table has a function of its own, which is tried again when it is refused. Two holders overlap at a takeover.
  const needs = { least: 3, wanted: Math.min(tables, mostTasksAtOnce) + 2, otherwise: 'deploy with `sequential`' };
  const [database, network] = await Promise.all([
    checkDatabase(pipeline, postgres, needs),
    attempt('network', async () => {
      await lake.control.read(headKey(pipeline.name));
      return 'The extractor reaches Secrets Manager and S3.';
    }),
  ]);
  return [...database, ...network];
}

export function examineInWorker(context: RunContext, part: DoctorEvent['part']): Promise<Check[]> {
  if (part === 'database') return checkExtractor(context);
  if (part === 'files') return checkFiles(context.pipeline, async () => context.landing);
  return checkLake(context, () => keyOfContext(context));
}

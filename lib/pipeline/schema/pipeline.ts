import * as z from 'zod';
import { description, limitsSchema, name, parameters } from './fields.js';
import { fileFields } from './file-source.js';
import { layoutSchema as modelLayoutSchema } from './model.js';
import { postgresFields } from './postgres-source.js';
import { streamSchema } from './stream.js';
import { subjectSchema } from './subject.js';

function isTimeZone(zone: string): boolean {
  try {
    // Later versions of Node also take an offset, which DuckDB would not read as they do.
    return /^[A-Za-z]/.test(zone) && Boolean(new Intl.DateTimeFormat('en', { timeZone: zone }));
  } catch {
    return false;
  }
}

const sourceSchema = z.strictObject({ description, ...postgresFields, ...fileFields });
export type SourceFile = z.infer<typeof sourceSchema>;

const trialLayoutSchema = modelLayoutSchema.extend({ partitions: z.array(name).default([]) });
export type TrialLayout = z.infer<typeof trialLayoutSchema>;

export const pipelineSchema = z.strictObject({
  name: name.optional().describe("Default: the folder's name"),
  description,
  keep_releases: z.int().min(2).default(10),
  time_zone: z
    .string()
    .refine(isTimeZone, 'expected the name of a time zone, such as Europe/Paris')
    .optional()
    .describe('The zone in which timestamps that have an offset are stored. Default: UTC'),
  mask_identifiers: z
    .boolean()
    .default(false)
    .describe(
      'Whether social security numbers, e-mails and phone numbers found in kept text are masked, or only counted',
    ),
  limits: limitsSchema.default({}).describe('The default limits of the silver tables'),
  parameters,
  sources: z.record(name, sourceSchema),
  subject: subjectSchema.optional(),
  streams: z.record(name, streamSchema).default({}).describe('Models that run on each dropped file, not in a batch'),
  trial_layouts: z
    .record(name, trialLayoutSchema)
    .default({})
    .describe('By silver or gold table: a layout that `lakehouse bench` tries on a copy'),
});
export type PipelineFile = z.infer<typeof pipelineSchema>;

export const macroSchema = z.strictObject({ description, arguments: z.array(name).default([]) });

export const querySchema = z.strictObject({
  description: z.string().trim().min(1).max(1024),
  parameters,
  benchmark: z.boolean().default(false).describe('Whether each scheduled run times it'),
});

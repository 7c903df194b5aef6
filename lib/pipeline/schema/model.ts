import * as z from 'zod';
import { storedTypeSchema } from '../column-type.js';
import { description, expression, name, share } from './fields.js';
import { columnReference, historyFields, historyKinds } from './history.js';

const modelColumnSchema = z.strictObject({
  type: storedTypeSchema,
  description: z.string().trim().max(255, 'Glue takes 255 characters at most').default(''),
  required: z.boolean().default(false).describe('Whether a NULL fails the run'),
  references: columnReference.optional().describe('A value that is NULL, or absent from that column, fails the run'),
  quasi_identifier: z
    .boolean()
    .default(false)
    .describe('Whether it helps to single out a person, as age, sex and town do. `inventory --risk` measures these'),
});

/** Athena finds partitions by projection, so each one declares the values that it can take. */
const partitionSchema = z.union(
  [
    z.strictObject({ from: z.int(), to: z.int() }),
    z.strictObject({
      values: z.array(z.string().regex(/^[A-Za-z0-9_-]+$/, 'expected letters, digits, _ or -')).min(1),
    }),
  ],
  { error: 'expected {from, to} for an integer, or {values} for a text of letters, digits, _ and -' },
);
export type PartitionValues = z.infer<typeof partitionSchema>;

export const layoutSchema = z.strictObject({
  partitions: z.record(name, partitionSchema).default({}),
  sort: z.array(z.string().regex(/^[a-z][a-z0-9_]*( desc)?$/, 'expected a column, then desc or nothing')).default([]),
  files: z.int().min(1).max(1000).optional().describe('Spreads each partition evenly over so many files'),
  row_group_size: z.int().min(2048).optional().describe('Rows in a Parquet row group. Default: 122,880'),
  dictionary_size: z
    .int()
    .min(1)
    .optional()
    .describe(
      "The most different values that a row group's column keeps in a dictionary. Default: a fifth of its rows",
    ),
});
export type ModelLayout = z.infer<typeof layoutSchema>;

const checkSchema = z.strictObject({
  description,
  require: expression.optional().describe('A row fails when this is false. NULL passes'),
  same_count_as: name.optional().describe('A table that must have as many rows'),
  sql: expression.optional().describe('A query that returns the failing rows'),
  action: z.enum(['warn', 'fail']).default('fail'),
  fail_above: share.optional().describe('Turns a warning into a failure when a greater share of the rows fails'),
});
export type ModelCheckFile = z.infer<typeof checkSchema>;

export const modelSchema = z.strictObject({
  description,
  group: name.default('gold'),
  engine: z.enum(['duckdb', 'athena']).default('duckdb').describe('What runs the model and its checks on AWS'),
  kind: z
    .enum(['table', ...historyKinds])
    .default('table')
    .describe('A table is replaced; the others keep history'),
  key: z.array(name).default([]).describe('Columns that are never NULL and identify a row of the SQL'),
  ...historyFields,
  columns: z.record(name, modelColumnSchema),
  layout: layoutSchema.prefault({}),
  checks: z.record(name, checkSchema).default({}),
});
export type ModelFile = z.infer<typeof modelSchema>;

import * as z from 'zod';
import { description, name } from './fields.js';

const scalar = z.union([z.string(), z.number(), z.boolean()], { error: 'expected one value' }).transform(String);

const rows = z.array(z.record(z.string(), scalar.nullable()));

export const modelTestSchema = z.strictObject({
  description,
  model: name.describe('The model whose SQL is run'),
  parameters: z
    .record(name, scalar)
    .default({})
    .describe("Values for the pipeline's parameters. Default: their defaults"),
  given: z
    .record(name, rows)
    .default({})
    .describe('Rows by input table. A column that is left out is NULL, and a table that is left out is empty'),
  expect: rows.describe('Every row that the model must give, in any order. Only the listed columns are compared'),
});
export type ModelTestFile = z.infer<typeof modelTestSchema>;

import * as z from 'zod';
import { name, texts } from './fields.js';

const position = z
  .tuple([z.int().min(1), z.int().min(1)])
  .refine(([first, last]) => first <= last, 'the first position cannot come after the last');

const layoutSchema = z.strictObject({
  columns: z
    .record(name, texts.nullable())
    .optional()
    .describe('Each column with its header or headers; empty when the header is its name'),
  positions: z.record(name, position).optional().describe('Fixed width: the first and last character of each column'),
  optional: z.array(name).default([]).describe('Columns that a file of this layout may lack'),
});

function capturesOneGroup(pattern: string): boolean {
  try {
    return (new RegExp(`${pattern}|`).exec('')?.length ?? 0) > 1;
  } catch {
    return false;
  }
}

export const fileFields = {
  files: texts.optional().describe('Patterns on the file name, matched at any depth and in any letter case'),
  optional: z.boolean().optional().describe('Whether the run goes on when no file matches'),
  header: z.boolean().optional().describe('False when the columns come in their listed order, with no header'),
  layouts: z.record(z.string(), layoutSchema).optional().describe('Default: the columns that silver lists'),
  sheet: z.string().optional(),
  delimiter: z.string().length(1).optional(),
  quoting: z.boolean().optional().describe('False when " is an ordinary character'),
  encoding: z.string().optional(),
  from_name: z
    .record(name, z.string().refine(capturesOneGroup, 'expected a regular expression with one group'))
    .optional()
    .describe("Columns taken from the file's name, each by a regular expression with one group"),
  years: z
    .strictObject({ column: z.string(), from: name, to: name })
    .optional()
    .describe('Keeps the rows whose date lies between two integer parameters'),
};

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
  delimiter: z.string().length(1).optional().describe('Default: detected among ; , tab | and §'),
  quoting: z.boolean().optional().describe('False when " is an ordinary character'),
  escape: z
    .enum(['double', 'backslash'])
    .optional()
    .describe('How a quote is written inside quotes: "" or \\". Default: detected'),
  encoding: z.string().optional(),
  skip_lines: z
    .int()
    .min(0)

    .optional()
    .describe('The number of lines at the top that are not part of the table'),
  ragged: z.boolean().optional().describe('True when a row may leave out its last fields'),
  record_types: z
    .strictObject({
      read: z.string().min(1).describe('The first field of the rows to read'),
      skip: z.array(z.string()).default([]).describe('The first fields of the rows to count as filtered'),
    })
    .optional()
    .describe("For a file with no header whose first field tells each row's type"),
  from_name: z
    .record(name, z.string().refine(capturesOneGroup, 'expected a regular expression with one group'))
    .optional()
    .describe("Columns taken from the file's name, each by a regular expression with one group"),
  years: z
    .strictObject({ column: z.string(), from: name, to: name })
    .optional()
    .describe('Keeps the rows whose date lies between two integer parameters'),
};

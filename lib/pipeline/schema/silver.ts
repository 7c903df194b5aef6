import * as z from 'zod';
import { sourceTypeSchema, storedTypeSchema } from '../column-type.js';
import { description, expression, limitsSchema, name, texts } from './fields.js';

const action = z.enum(['warn', 'reject', 'fail']);
export type Action = z.infer<typeof action>;

const format = z
  .string()
  .regex(
    /^(yyyy|MM?|dd?|HH?|mm|ss|[ ./:T_h-])+$/,
    'a format is made of yyyy, MMM, MM, M, dd, d, HH, H, mm, ss and . / : -',
  );

const policyFields = {
  domain: name.optional().describe('Equal values get equal pseudonyms within a domain, and only there'),
  unless: expression.optional().describe('The rows that keep the value as it is'),
  scan_identifiers: z
    .boolean()
    .optional()
    .describe('false: a kept text may hold e-mails, phone or social security numbers, which are not counted or masked'),
};

const sourceColumnSchema = z.strictObject({
  description,
  from: texts.optional().describe("The source's name, or names, for the column. Default: its name here"),
  optional: z.boolean().default(false).describe('Whether the source may lack the column'),
  type: sourceTypeSchema.default('text'),
  source_type: z
    .enum(['text', 'integer', 'number', 'boolean', 'date', 'timestamp', 'time', 'any'])
    .optional()
    .describe('The kind of type that the column has in PostgreSQL, when `type` is another'),
  formats: z.array(format).optional().describe('Accepted beside ISO'),
  pad: z.int().min(1).max(64).optional().describe('Gives a code of digits back its leading zeros, up to this width'),
  code: z.boolean().optional().describe('An identifier: one that a spreadsheet turned into 9,00E+34 is unreadable'),
  decimal: z.enum([',', '.']).optional(),
  nulls: z.array(z.string()).optional().describe('Texts that mean "no value"'),
  case: z.enum(['upper', 'lower']).optional(),
  pattern: z
    .string()
    .min(1)
    .optional()
    .describe('A regular expression (RE2). A text that it does not match whole is unreadable'),
  values: z
    .array(z.string('expected a text: put a number or a word such as true in quotes'))
    .min(1)
    .optional()
    .describe('Any other text is unreadable'),
  required: z.boolean().default(false).describe('Whether a row without this value is rejected'),
  unreadable: action.default('reject').describe('For a value that is not of the type. warn keeps the row, with NULL'),
  policy: z.enum(['keep', 'drop', 'pseudonymise', 'generalise', 'redact']),
  ...policyFields,
  into: z
    .strictObject({ name, type: storedTypeSchema.default('text'), sql: expression, description })
    .optional()
    .describe('The coarser column that replaces a generalised one'),
});
export type SourceColumnFile = z.infer<typeof sourceColumnSchema>;

const derivedColumnSchema = z.strictObject({
  description,
  sql: expression.describe('Over the typed source columns, dropped ones too, and the derived ones above'),
  type: storedTypeSchema.default('text'),
  policy: z.enum(['keep', 'drop', 'pseudonymise', 'redact']),
  ...policyFields,
});

const checkSchema = z.strictObject({
  description,
  require: expression.describe('A row fails when this is false. NULL passes'),
  action,
});

export const silverSchema = z.strictObject({
  description,
  source: name.optional().describe("Default: this file's name"),
  group: name.default('silver'),
  engine: z.enum(['duckdb', 'athena']).default('duckdb').describe('What removes duplicates across files on AWS'),
  key: z.array(name).default([]),
  duplicates: z
    .enum(['remove', 'keep'])
    .optional()
    .describe(
      'For rows whose silver values are all equal. Without it, a table with no key removes only rows that are equal in every source column',
    ),
  duplicate_key: z.enum(['reject', 'fail']).default('reject').describe('For a later row with the same key'),
  limits: limitsSchema.default({}),
  columns: z.record(name, sourceColumnSchema),
  derived: z.record(name, derivedColumnSchema).default({}),
  where: expression.optional().describe('Other rows are counted as filtered'),
  checks: z.record(name, checkSchema).default({}),
});
export type SilverFile = z.infer<typeof silverSchema>;

import * as z from 'zod';
import { name } from './fields.js';

export const subjectSchema = z
  .strictObject({
    domain: name.describe("The pseudonym domain of a person's number"),
    owns: z
      .array(name)
      .default([])
      .describe("Domains of things that belong to one person, such as a consultation's number, at any depth"),
    defined_by: z
      .record(name, z.string())
      .optional()
      .describe(
        'By owned domain, the source.column that its other columns refer to. Default: the key that has the domain',
      ),
    unlinked: z
      .array(name)
      .default([])
      .describe(
        'Sources with no silver table that may name people. Once anyone is erased, bronze keeps none of their rows',
      ),
    no_people: z
      .array(name)
      .optional()
      .describe('Sources that hold nothing about these people, so that `validate` does not warn of them'),
  })
  .describe('Whom `erase` and `export-subject` are about');
export type Subject = z.infer<typeof subjectSchema>;

import * as z from 'zod';
import { modelSchema } from './model.js';
import { modelTestSchema } from './model-test.js';
import { macroSchema, pipelineSchema, querySchema } from './pipeline.js';
import { reportSchema } from './report.js';
import { silverSchema } from './silver.js';

/** By the file or the folder of a definition that each one describes. */
const schemas = {
  pipeline: pipelineSchema,
  silver: silverSchema,
  gold: modelSchema,
  queries: querySchema,
  macros: macroSchema,
  tests: modelTestSchema,
  report: reportSchema,
};

/** The JSON Schemas that editors read, by file name. Draft 7 is the one that they all know. */
export function jsonSchemas(): Record<string, string> {
  const entries = Object.entries(schemas).map(([name, schema]) => [
    `${name}.json`,
    `${JSON.stringify(z.toJSONSchema(schema, { io: 'input', target: 'draft-7' }), null, 2)}\n`,
  ]);
  return Object.fromEntries(entries);
}

/** The schema of a definition's YAML file, from its path in the definition's folder. */
export const schemaFileOf = (path: string): string => `${path.split(/[/\\.]/)[0]}.json`;

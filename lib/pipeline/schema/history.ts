// The settings of the models that keep history. Their SQL gives today's rows; the kind says how those are loaded.
import * as z from 'zod';
import { identifier } from '../quote.js';
import { name } from './fields.js';

export const historyKinds = ['scd2', 'hub', 'link', 'satellite'] as const;
export type HistoryKind = (typeof historyKinds)[number];

export const roleSchema = z.enum([
  'surrogate_key',
  'valid_from',
  'valid_to',
  'is_current',
  'version',
  'hash_key',
  'hashdiff',
  'load_time',
  'record_source',
]);
/** What a generated column is for. It is also the column's name, unless `generated` gives another. */
export type Role = z.infer<typeof roleSchema>;

export const columnReference = z.string().regex(/^[a-z][a-z0-9_]*\.[a-z][a-z0-9_]*$/, 'expected table.column');

export const historyFields = {
  track: z
    .array(name)
    .min(1)
    .optional()
    .describe('scd2: the columns whose change opens a version. Others update the current row. Default: all'),
  generated: z.partialRecord(roleSchema, name).optional().describe('Names for the columns that the kind adds'),
  record_source: z
    .string()
    .min(1)
    .optional()
    .describe('hub, link, satellite: where the rows come from. Default: the tables that the SQL reads'),
  hubs: z
    .record(name, z.strictObject({ columns: z.array(name).min(1), references: columnReference }))
    .optional()
    .describe("link: each hub's hash key, with the columns that hold its business key"),
  parent: columnReference.optional().describe('satellite: the hash key of its hub or its link'),
};

/** What a version records of how it was loaded, so that it can be carried on whatever the definition has become. */
export const historyShapeSchema = z.object({
  kind: z.enum(historyKinds),
  /** The business key. */
  key: z.array(z.string()),
  /** The name of each generated column. */
  generated: z.partialRecord(roleSchema, z.string()),
  /** Each generated column that is a hash, with the columns that it is made from. */
  hashes: z.record(z.string(), z.array(z.string())),
  /** The pseudonymised silver columns that it was made from, as `table.column domain`. Format 1 did not record them. */
  pseudonymised: z.array(z.string()).optional(),
});
export type HistoryShape = z.infer<typeof historyShapeSchema>;

/** A generated column, quoted. */
export const generatedColumn = ({ generated }: HistoryShape, role: Role): string => identifier(generated[role] ?? role);

// A stream's checkpoint: one small head, and one record for each name and each content. A drop touches only its own.
import { createHash } from 'node:crypto';
import * as z from 'zod';
import { readControl, readTagged } from '../lake/control.js';
import type { Lake } from '../lake/lake.js';
import { countsSchema, dataFileSchema, noRows, partSchema } from '../lake/manifest.js';
import type { GoldTable, Pipeline } from '../pipeline/pipeline.js';
import type { Stream } from '../pipeline/stream.js';

export interface StreamPlace {
  readonly lake: Lake;
  readonly pipeline: Pipeline;
  readonly stream: Stream;
}

/** The content that a name had when it was last taken in. */
const nameSchema = z.object({ name: z.string(), stamp: z.string(), content: z.string() });

/** The rows of one content. They stay as long as one name has it. */
const contentSchema = z.object({
  names: z.array(z.string()),
  files: z.array(dataFileSchema),
  quarantine: z.string().optional(),
  counts: countsSchema,
});
export type Content = z.infer<typeof contentSchema>;

const setAsideSchema = z.object({
  name: z.string(),
  stamp: z.string(),
  reason: z.string(),
  quarantine: z.string().optional(),
});
export type SetAside = z.infer<typeof setAsideSchema>;

/** What follows from a commit. The head holds it until it is done, so that anyone can do it again. */
const sequelSchema = z.object({
  /** By key. Null removes the record. */
  records: z.record(z.string(), z.union([nameSchema, contentSchema, setAsideSchema]).nullable()),
  remove: z.object({ gold: z.array(z.string()), bronze: z.array(z.string()) }),
  newTotals: z.boolean(),
});
export type Sequel = z.infer<typeof sequelSchema>;

const shapeSchema = z.object({ name: z.string(), columns: partSchema.shape.columns, partitions: z.array(z.string()) });

const headSchema = z.object({
  /** The number of the last commit. Each file is named after the commit that adds it. */
  commit: z.int(),
  /** The last commit that removed rows. */
  lastRemoval: z.int(),
  table: shapeSchema,
  /** The values that each partition has had. */
  span: z.record(z.string(), z.array(z.string())),
  totals: z.array(shapeSchema.extend({ sql: z.string() })),
  /** Counts the times that the totals have changed. */
  edition: z.int(),
  /** The size of each total's file in that edition. */
  editionBytes: z.record(z.string(), z.number()).default({}),
  contents: z.int(),
  counts: countsSchema,
  /** Files of the next commit may be there already. */
  writing: z.boolean(),
  sequel: sequelSchema.optional(),
  /** Stands for what the catalog was last told. */
  catalogued: z.string().optional(),
});
export type Head = z.infer<typeof headSchema>;

export function shapeOf({ name, columns, layout }: GoldTable): Head['table'] {
  return shapeSchema.parse({ name, columns, partitions: Object.keys(layout.partitions) });
}

export function emptyHead({ model }: Stream): Head {
  const nothing = { commit: 0, lastRemoval: 0, edition: 0, contents: 0, counts: noRows, span: {}, totals: [] };
  return { ...nothing, editionBytes: {}, table: shapeOf(model), writing: false };
}

export const digestOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);

/** In the control zone. */
export const ledgerFolder = ({ pipeline, stream }: StreamPlace): string => `${pipeline.name}/streams/${stream.name}/`;
export const headKey = (place: StreamPlace): string => `${ledgerFolder(place)}head.json`;
export const recordsFolder = (place: StreamPlace): string => `${ledgerFolder(place)}records/`;
export const nameKey = (place: StreamPlace, name: string): string =>
  `${recordsFolder(place)}names/${digestOf(name)}.json`;
export const contentKey = (place: StreamPlace, content: string): string =>
  `${recordsFolder(place)}contents/${content}.json`;
export const setAsideKey = (place: StreamPlace, name: string): string =>
  `${recordsFolder(place)}set-aside/${digestOf(name)}.json`;

export async function readHead(place: StreamPlace): Promise<{ value: Head; tag?: string }> {
  return (await readTagged(place.lake.control, headKey(place), headSchema)) ?? { value: emptyHead(place.stream) };
}

export const readName = (place: StreamPlace, name: string) =>
  readControl(place.lake.control, nameKey(place, name), nameSchema);

export const readContent = (place: StreamPlace, content: string) =>
  readControl(place.lake.control, contentKey(place, content), contentSchema);

export const readSetAside = (place: StreamPlace, name: string) =>
  readControl(place.lake.control, setAsideKey(place, name), setAsideSchema);

export async function listSetAside(place: StreamPlace): Promise<SetAside[]> {
  const records: SetAside[] = [];
  for (const { key } of await place.lake.control.list(`${recordsFolder(place)}set-aside/`)) {
    const record = key.endsWith('.json') && (await readControl(place.lake.control, key, setAsideSchema));
    if (record) records.push(record);
  }
  return records;
}

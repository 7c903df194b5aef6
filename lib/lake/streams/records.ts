// What a stream knows of each dropped file: one small record for each name and each content, so a drop reads only its own.
import { createHash } from 'node:crypto';
import pLimit from 'p-limit';
import * as z from 'zod';
import { readControl } from '../control.js';
import { countsSchema, dataFileSchema } from '../manifest.js';
import { recordsFolder, type StreamPlace } from './folders.js';

/** A file of the stream's table. `level` counts the compactions that its rows have been through. */
export const rowsFileSchema = dataFileSchema.extend({ level: z.int().optional() });
export type RowsFile = z.infer<typeof rowsFileSchema>;

/** The content that a name had when it was last ingested. `stamp` is the file's `fileEtag` at that time. */
const nameSchema = z.object({ name: z.string(), stamp: z.string(), content: z.string() });

/** The rows of one content, which stay as long as one name has it. `files` were written then, and may be compacted since. */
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

/** The files whose rows a compacted file holds, in the order of those rows. That is how one drop can still be replaced. */
const compactedSchema = z.object({
  file: rowsFileSchema,
  sources: z.array(z.object({ key: z.string(), rows: z.int() })),
});
export type Compacted = z.infer<typeof compactedSchema>;

/** Records to write, by key. Null deletes one. */
export const recordChangesSchema = z.record(
  z.string(),
  z.union([nameSchema, contentSchema, setAsideSchema, compactedSchema]).nullable(),
);
export type RecordChanges = z.infer<typeof recordChangesSchema>;

export const digestOf = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);

/** One folder of records. `fileName` makes a record's file name of what identifies it. */
function recordKind<T>(folder: string, schema: z.ZodType<T>, fileName: (id: string) => string = digestOf) {
  const key = (place: StreamPlace, id: string): string => `${recordsFolder(place)}${folder}/${fileName(id)}.json`;
  return {
    key,
    read: (place: StreamPlace, id: string) => readControl(place.lake.control, key(place, id), schema),
    /** Every record of the kind, by its key. */
    async list(place: StreamPlace): Promise<Map<string, T>> {
      const stored = await place.lake.control.list(`${recordsFolder(place)}${folder}/`);
      const entries = await pLimit(16).map(stored, async ({ key }): Promise<[string, T][]> => {
        const record = key.endsWith('.json') ? await readControl(place.lake.control, key, schema) : undefined;
        return record ? [[key, record]] : [];
      });
      return new Map(entries.flat());
    },
  };
}

/** By the dropped file's name. */
export const nameRecords = recordKind('names', nameSchema);
/** By the content's digest. */
export const contentRecords = recordKind('contents', contentSchema, (digest) => digest);
/** By the dropped file's name. */
export const setAsideRecords = recordKind('set-aside', setAsideSchema);
/** By the compacted file's key. */
export const compactedRecords = recordKind('compacted', compactedSchema);

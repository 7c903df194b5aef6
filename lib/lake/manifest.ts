import * as z from 'zod';
import { historyShapeSchema } from '../pipeline/schema/history.js';
import { textShapes } from '../pipeline/source.js';
import { readDisposable, writeControl } from './control.js';
import type { Lake } from './lake.js';
import { findDamage } from './storage/damage.js';

export const dataFileSchema = z.object({
  key: z.string(),
  bytes: z.number(),
  partition: z.record(z.string(), z.string()).default({}),
  rows: z.number().optional(),
  /** Of its rows, whatever their order. Bronze has none: there, the part's digest stands for the content. */
  digest: z.string().optional(),
  /** Of its bytes. Files that Athena or an earlier release wrote have none. */
  checksum: z.string().optional(),
  /** On S3: the ETag that it was stored with. */
  etag: z.string().optional(),
});
export type DataFile = z.infer<typeof dataFileSchema>;

/** Names the folder of a partition whose value is NULL, as in Hive. A folder named `NULL` holds the text NULL. */
export const nullPartition = '__HIVE_DEFAULT_PARTITION__';

/** read = written + duplicates + rejected + filtered. */
export const countsSchema = z.object({
  read: z.number(),
  written: z.number(),
  duplicates: z.number(),
  rejected: z.number(),
  filtered: z.number(),
});
export type Counts = z.infer<typeof countsSchema>;

/** How many rows broke a rule. */
const findingSchema = z.object({
  rule: z.string(),
  description: z.string(),
  action: z.enum(['warn', 'reject', 'fail']),
  rows: z.number(),
  /** For unreadable values: why they are. */
  causes: z.array(z.string()).optional(),
});
export type Finding = z.infer<typeof findingSchema>;

/** What was made of one file or one page range, or of a whole table. */
export const partSchema = z.object({
  /** The source file or the page range; for a whole table, its name. */
  name: z.string(),
  version: z.string(),
  /** The run that made it. */
  run: z.string(),
  /** Stands for the content: what the fingerprints of later tasks cover. */
  digest: z.string(),
  /** Another fingerprint that finds it, made of what is known of a source without reading it. */
  alias: z.string().optional(),
  columns: z.array(
    z.object({
      name: z.string(),
      type: z.string(),
      description: z.string(),
      shape: z.enum(textShapes).optional(),
      /** For bronze from PostgreSQL: the kind of type that the column has there, such as number or text. */
      sourceType: z.string().optional(),
    }),
  ),
  files: z.array(dataFileSchema),
  counts: countsSchema,
  findings: z.array(findingSchema).default([]),
  notes: z.array(z.string()).default([]),
  /** Rejected rows (line, rule, record), each file with the source that it comes from. They stay in the bronze zone. */
  quarantine: z.array(z.object({ key: z.string(), source: z.string() })).default([]),
  /** The source line of each silver row. It can identify a person, so it stays in the bronze zone too. */
  lines: z.string().optional(),
  /** For bronze: the digest of the suppression list that was applied to it. */
  suppressed: z.string().optional(),
  /** For bronze from PostgreSQL: the role could not read some column, so rows that look equal may differ. */
  partial: z.boolean().optional(),
  /** For silver: the source files that had rows rejected. The limit applies to each. */
  rejectsByFile: z
    .array(z.object({ name: z.string(), read: z.number(), rejected: z.number(), findings: z.array(findingSchema) }))
    .optional(),
  /** For a silver part of a database table: how many texts are written in each way, by column. They decide the table's decimal mark. */
  evidence: z.record(z.string(), z.record(z.string(), z.number())).optional(),
  /** For a silver part: whether different rows in it share a key. */
  repeatsKey: z.boolean().optional(),
});
export type Part = z.infer<typeof partSchema>;

/** One version of a table. It is written after its files, so a version with a manifest is complete. */
export const manifestSchema = partSchema.extend({
  layer: z.enum(['bronze', 'silver', 'gold']),
  description: z.string().default(''),
  partitions: z.array(z.string()).default([]),
  /** The parameters that decided which rows it has. */
  parameters: z.record(z.string(), z.string()).default({}),
  /** For a table with history: how many keys were new, changed and so on. */
  changes: z.record(z.string(), z.number()).optional(),
  /** For a table with history: how it was loaded. */
  history: historyShapeSchema.optional(),
  /** For gold: stands for its columns and its layout. Files are shared only between versions that have the same. */
  layout: z.string().optional(),
  parts: z.array(partSchema).default([]),
});
export type Manifest = z.infer<typeof manifestSchema>;

/** What it takes to read a table. */
export type StoredTable = Pick<Manifest, 'name' | 'layer' | 'files' | 'columns' | 'partitions'>;

export const noRows: Counts = { read: 0, written: 0, duplicates: 0, rejected: 0, filtered: 0 };

export function sumCounts(all: readonly Counts[]): Counts {
  const total = (field: keyof Counts): number => all.reduce((sum, counts) => sum + counts[field], 0);
  return {
    read: total('read'),
    written: total('written'),
    duplicates: total('duplicates'),
    rejected: total('rejected'),
    filtered: total('filtered'),
  };
}

export function sumFindings(all: readonly Finding[]): Finding[] {
  const byRule = new Map<string, Finding>();
  for (const finding of all) {
    const before = byRule.get(finding.rule);
    const causes = [...new Set([...(before?.causes ?? []), ...(finding.causes ?? [])])].sort();
    byRule.set(finding.rule, {
      ...finding,
      rows: finding.rows + (before?.rows ?? 0),
      ...(causes.length > 0 && { causes }),
    });
  }
  return [...byRule.values()].filter((finding) => finding.rows > 0);
}

/** A table of a pipeline, in a lake. */
export interface Place {
  readonly lake: Lake;
  readonly pipeline: string;
  readonly table: string;
  readonly layer: Manifest['layer'];
}

export const manifestKey = (pipeline: string, table: string, fingerprint: string): string =>
  `${pipeline}/manifests/${table}/${fingerprint}.json`;

export function saveManifest(place: Place, fingerprint: string, manifest: Part): Promise<void> {
  return writeControl(place.lake.control, manifestKey(place.pipeline, place.table, fingerprint), manifest);
}

export const versionFolder = (pipeline: string, table: string, version: string): string =>
  `${pipeline}/${table}/version=${version}/`;

/** Bronze expires, people delete files and disks damage them: a version counts only while all of it is as written. */
export async function isWhole({ lake, layer }: Pick<Place, 'lake' | 'layer'>, part: Part): Promise<boolean> {
  const damaged = [...(await findDamage(lake[layer], part.files)), ...(await findDamage(lake.bronze, part.quarantine))];
  return damaged.length === 0;
}

/** The complete version that has this fingerprint, if there is one. */
export async function findVersion<T extends Part>(
  place: Place,
  fingerprint: string,
  schema: z.ZodType<T>,
): Promise<T | undefined> {
  const found = await readDisposable(place.lake.control, manifestKey(place.pipeline, place.table, fingerprint), schema);
  return found && (await isWhole(place, found)) ? found : undefined;
}

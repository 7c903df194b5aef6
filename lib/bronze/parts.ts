// What the two kinds of source share once a part is read.
import { type Build, fingerprint, type PlannedPart, reuseOrMake } from '../engine/build.js';
import { newId } from '../lake/control.js';
import {
  findVersion,
  type Manifest,
  type Part,
  partSchema,
  saveManifest,
  sumCounts,
  sumFindings,
} from '../lake/manifest.js';
import type { BronzeTable } from '../pipeline/pipeline.js';
import type { Shapes } from './parquet/file.js';

/** What of a source's definition decides its rows. */
export function sourceDefinition({ source }: BronzeTable): object {
  return { ...source, definedIn: undefined, optional: undefined };
}

/**
 * A part's planned fingerprint is made of what is cheap to know, such as a file's size and time. When that has changed
 * but the content has not, the version of that content is still reused.
 */
export async function reuseByContent(
  build: Build,
  planned: PlannedPart,
  digest: string,
  make: (version: string) => Promise<Pick<Part, 'columns' | 'files' | 'counts' | 'findings' | 'notes' | 'quarantine'>>,
): Promise<Part> {
  let part = await findVersion(build.place, digest, partSchema);
  if (!part) {
    const version = newId();
    const made = await make(version);
    // A part is one file.
    const files = made.files.map((file) => ({ ...file, rows: made.counts.written }));
    part = { name: planned.name, version, run: build.run.id, digest, ...made, files };
    await saveManifest(build.place, digest, part);
  }
  return { ...part, alias: planned.fingerprint };
}

export const textColumns = (names: readonly string[], shapes: Shapes = {}): Part['columns'] =>
  names.map((name) => ({
    name,
    type: 'text',
    description: '',
    shape: Object.hasOwn(shapes, name) ? shapes[name] : undefined,
  }));

/** A bronze table is its parts: nothing is copied. */
export async function combineBronze(
  build: Build,
  table: BronzeTable,
  parts: readonly Part[],
  { parameters = {}, notes = [] }: Partial<Pick<Manifest, 'parameters' | 'notes'>> = {},
): Promise<Manifest> {
  const digest = fingerprint(
    table.name,
    parameters,
    parts.map((part) => part.version),
  );
  const manifest = await reuseOrMake(build.place, digest, async () => ({
    name: table.name,
    layer: 'bronze',
    description: table.description,
    version: (parts.length === 1 && parts[0]?.version) || newId(),
    run: build.run.id,
    digest,
    columns: textColumns([...new Set(parts.flatMap((part) => part.columns.map((column) => column.name)))]),
    partitions: [],
    parameters,
    files: parts.flatMap((part) => part.files),
    counts: sumCounts(parts.map((part) => part.counts)),
    findings: sumFindings(parts.flatMap((part) => part.findings)),
    notes: [...new Set([...notes, ...parts.flatMap((part) => part.notes)])],
    quarantine: parts.flatMap((part) => part.quarantine),
    parts: [],
  }));
  return { ...manifest, parts: [...parts] };
}

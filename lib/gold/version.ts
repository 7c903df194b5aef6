import { join } from 'node:path';
import type { Build } from '../engine/build.js';
import { digestFolder, type RowDigest } from '../engine/digest.js';
import type { Session } from '../engine/duckdb.js';
import type { Written } from '../engine/remote.js';
import { type Manifest, noRows } from '../lake/manifest.js';
import { storeFolder } from '../lake/versions.js';
import type { GoldTable } from '../pipeline/pipeline.js';
import type { ModelLayout } from '../pipeline/schema/model.js';
import { checkPartitions, writeLayout } from './layout.js';

/** Files in the session's scratch folder. */
export interface LocalFiles {
  readonly rows: number;
  readonly folder: string;
  readonly digests: ReadonlyMap<string, RowDigest>;
}

export async function writeRows(session: Session, layout: ModelLayout, sql: string): Promise<LocalFiles> {
  const folder = join(session.scratch, 'version');
  const rows = await writeLayout(session, { ...layout, partitions: Object.keys(layout.partitions) }, sql, folder);
  return { rows, folder, digests: await digestFolder(session, folder) };
}

/** Moves the files into a new version folder. */
export async function storeRows(
  { place }: Build,
  { rows, folder, digests }: LocalFiles,
  version: string,
): Promise<Written> {
  return { rows, files: await storeFolder(place, version, folder, digests) };
}

/** The manifest of files that were just written, once their partitions are known to be allowed. */
export function goldManifest(
  build: Build,
  { name, description, columns, layout }: GoldTable,
  { rows, ...stored }: Written & Pick<Manifest, 'version' | 'digest' | 'layout'>,
): Manifest {
  checkPartitions(name, layout, stored.files);
  return {
    ...stored,
    name,
    layer: 'gold',
    description,
    run: build.run.id,
    columns: [...columns],
    partitions: Object.keys(layout.partitions),
    parameters: {},
    counts: { ...noRows, read: rows, written: rows },
    findings: [],
    notes: [],
    quarantine: [],
    parts: [],
  };
}

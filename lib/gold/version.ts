import { join } from 'node:path';
import type { Build } from '../engine/build.js';
import { storeWithDigests } from '../engine/digest.js';
import type { Session } from '../engine/duckdb.js';
import type { Written } from '../engine/remote.js';
import { type Manifest, noRows } from '../lake/manifest.js';
import type { GoldTable } from '../pipeline/pipeline.js';
import type { ModelLayout } from '../pipeline/schema/model.js';
import { checkPartitions, writeLayout } from './layout.js';

/** Writes the rows of DuckDB's SQL as a new version folder. */
export async function storeRows(
  session: Session,
  build: Build,
  layout: ModelLayout,
  sql: string,
  version: string,
): Promise<Written> {
  const folder = join(session.scratch, 'version');
  const rows = await writeLayout(session, { ...layout, partitions: Object.keys(layout.partitions) }, sql, folder);
  return { rows, files: await storeWithDigests(session, build.place, version, folder) };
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

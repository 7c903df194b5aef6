import {
  type Build,
  type Builder,
  clockRead,
  fingerprint,
  reuseOrMake,
  wholeTable,
  withParameters,
} from '../engine/build.js';
import { forDuckDb } from '../engine/dialect.js';
import { contentDigest } from '../engine/digest.js';
import { withSession } from '../engine/duckdb.js';
import type { Written } from '../engine/remote.js';
import { attachTable, castColumns } from '../engine/views.js';
import { newId } from '../lake/control.js';
import { type Manifest, versionFolder } from '../lake/manifest.js';
import { linkFiles } from '../lake/versions.js';
import type { GoldTable } from '../pipeline/pipeline.js';
import { findChanges, layoutDigest } from './changes.js';
import { loadHistory } from './history/index.js';
import { goldManifest, storeRows } from './version.js';

type Made = Written & Pick<Manifest, 'version' | 'layout'>;

async function runOnDuckDb(build: Build, table: GoldTable, sql: string, version: string): Promise<Made> {
  const layout = layoutDigest(table);
  const released = await build.released();
  const earlier = released?.layout === layout ? released : undefined;
  return withSession(async (session) => {
    for (const input of build.inputs) await attachTable(session, build.lake, input);
    const { rows, kept, changed } = await findChanges(session, build, table, sql, earlier);
    if (earlier && !changed && kept.length === earlier.files.length)
      return { rows, files: kept, version: earlier.version, layout };
    const written = changed ? (await storeRows(build, changed, version)).files : [];
    const files = [...written, ...(await linkFiles(build.place, version, kept))];
    return { rows, files: files.sort((a, b) => (a.key < b.key ? -1 : 1)), version, layout };
  });
}

async function runModel(build: Build, table: GoldTable, sql: string): Promise<Made> {
  const version = newId();
  if (table.engine !== 'athena' || !build.athena) return runOnDuckDb(build, table, forDuckDb(sql), version);
  const folder = versionFolder(build.pipeline.name, table.name, version);
  return { ...(await build.athena.writeModel(table, sql, build.inputs, folder)), version };
}

export function goldBuilder(build: Build, table: GoldTable): Builder {
  const { name, description, columns, layout, engine, history } = table;
  if (history) return wholeTable(() => loadHistory(build, table, history));
  const sql = castColumns(columns, withParameters(build, table.sql));
  const inputs = build.inputs.map(contentDigest);
  const digest = fingerprint(name, description, columns, layout, engine, sql, inputs, clockRead(build, sql));
  const make = async (): Promise<Manifest> =>
    goldManifest(build, table, { ...(await runModel(build, table, sql)), digest });
  return wholeTable(() => reuseOrMake(build.place, digest, make));
}

// Points every kept release at files without the matched rows. Only the files that hold such a row are written again.
import { dirname, join } from 'node:path';
import { fingerprint } from '../engine/build.js';
import { digestFile } from '../engine/digest.js';
import { type ParquetOptions, writeParquet } from '../engine/parquet.js';
import { withScratch } from '../engine/scratch.js';
import { withHashesRemade } from '../gold/history/hashes.js';
import { newId, writeControl } from '../lake/control.js';
import { type DataFile, type Manifest, versionFolder } from '../lake/manifest.js';
import { type Release, releaseKey } from '../lake/releases.js';
import { linkFiles, storeFile } from '../lake/versions.js';
import type { IdColumn } from '../pipeline/ownership.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { identifiers } from '../pipeline/quote.js';
import { pseudonymOf } from '../silver/pseudonym.js';
import { silverParquet } from '../silver/select.js';
import { type Findings, versionId } from './find.js';
import { fileRows, type Mask, matchedRows, sumFound } from './matches.js';
import { fileId, standIn } from './search.js';

function parquetOptions({ tables }: Pipeline, { name }: Manifest): ParquetOptions {
  const table = tables.find((each) => each.name === name);
  if (table?.layer === 'silver') return silverParquet(table);
  if (table?.layer !== 'gold') return {};
  return { rowGroupSize: table.layout.row_group_size, dictionarySize: table.layout.dictionary_size };
}

/** An erased person's pseudonym becomes what the next run will give: NULL, or the stand-in's where a value is required. */
function masksOf(key: Buffer, version: Manifest, columns: readonly IdColumn[]): Mask[] {
  return columns
    .filter(({ isPerson }) => isPerson)
    .map(({ name, domain, required }) => {
      const isText = version.columns.some((column) => column.name === name && column.type === 'text');
      const value = isText ? pseudonymOf(key, domain, standIn) : standIn;
      return { idColumn: name, stored: name, value: required ? value : null };
    });
}

const pathInVersion = ({ key }: DataFile): string => key.replace(/^.*?\/version=[^/]+\//, '');

/** The file without the matched rows, stored under `key`. There is none when no row is left. */
function rewriteFile(
  { search }: Findings,
  old: Manifest,
  masks: readonly Mask[],
  file: DataFile,
  key: string,
): Promise<DataFile[]> {
  const { session, lake, pipeline } = search;
  return withScratch(async (scratch) => {
    const stored = await fileRows({ ...session, scratch }, lake, old, file);
    const kept = matchedRows(stored, fileId(old.name, file), masks, 'others');
    const changed = masks.map((mask) => mask.stored);
    const rows = old.history ? withHashesRemade(old.history, changed, kept) : kept;
    const columns = old.columns.filter(({ name }) => !old.partitions.includes(name));
    const sql = `SELECT ${identifiers(columns.map(({ name }) => name))} FROM (${rows})`;
    const path = join(scratch, 'rewritten.parquet');
    if ((await writeParquet(session, sql, path, parquetOptions(pipeline, old))) === 0) return [];
    const digest = await digestFile(session, columns, path);
    return [{ ...(await storeFile(lake[old.layer], key, path)), partition: file.partition, ...digest }];
  });
}

/** `done` has what became of each file that is already rewritten, for the other versions that share it. */
async function rewriteVersion(
  findings: Findings,
  old: Manifest,
  columns: readonly IdColumn[],
  done: Map<string, DataFile[]>,
): Promise<Manifest> {
  const { search, found } = findings;
  const { name, layer, counts } = old;
  const ids = old.files.map((file) => fileId(name, file));
  if (!ids.some((id) => found.has(id))) return old;
  const version = newId();
  const place = { lake: search.lake, pipeline: search.pipeline.name, table: name, layer };
  const masks = masksOf(search.key, old, columns);
  const files: DataFile[] = [];
  for (const [index, file] of old.files.entries()) {
    const id = fileId(name, file);
    const path = join(dirname(pathInVersion(file)), `data_${index}.parquet`);
    const existing = found.has(id) ? done.get(id)?.map((each) => ({ ...each, partition: file.partition })) : [file];
    // Athena reads whole folders, so a file of silver, which other versions will share, gets a folder of its own.
    const folder = versionFolder(place.pipeline, name, layer === 'silver' ? newId() : version);
    // Versions of a history share no file, so that one damaged file cannot take them all.
    if (!existing || old.history) {
      const written = await rewriteFile(findings, old, masks, file, folder + path);
      done.set(id, written);
      files.push(...written);
    } else {
      // A version of gold is one folder. Silver's files may lie anywhere.
      files.push(...(layer === 'gold' ? await linkFiles(place, version, existing, () => path) : existing));
    }
  }
  const removed = sumFound(found, ids, 'own');
  return {
    ...old,
    version,
    digest: fingerprint(old.digest, version),
    alias: undefined,
    files,
    counts: { ...counts, written: counts.written - removed, filtered: counts.filtered + removed },
  };
}

/** Call it under the lease. Clean-up then deletes the replaced files. Returns how many versions and releases changed. */
export async function rewriteReleases(
  findings: Findings,
  releases: readonly Release[],
): Promise<{ versions: number; releases: number }> {
  const { lake, pipeline } = findings.search;
  const released = new Set(releases.flatMap(({ tables }) => Object.values(tables).map(versionId)));
  const done = new Map<string, DataFile[]>();
  const replacements = new Map<string, Manifest>();
  for (const [old, columns] of findings.versions) {
    if (released.has(versionId(old)))
      replacements.set(versionId(old), await rewriteVersion(findings, old, columns, done));
  }
  let changed = 0;
  for (const release of releases) {
    const tables = Object.values(release.tables).map((old): Manifest => {
      const replacement = replacements.get(versionId(old));
      if (!replacement) return old;
      const { version, digest, alias, files, counts } = replacement.version === old.version ? old : replacement;
      // Parts and quarantine may hold the person when the table does not. Clean-up deletes them, and a run makes them again.
      return { ...old, version, digest, alias, files, counts, parts: [], quarantine: [], lines: undefined };
    });
    if (tables.some(({ name, version }) => version !== release.tables[name]?.version)) changed += 1;
    const rewritten = { ...release, tables: Object.fromEntries(tables.map((table) => [table.name, table])) };
    await writeControl(lake.control, releaseKey(pipeline.name, release.id), rewritten);
  }
  return {
    versions: [...replacements].filter(([id, manifest]) => id !== versionId(manifest)).length,
    releases: changed,
  };
}

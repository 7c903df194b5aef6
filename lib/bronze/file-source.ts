import { mkdir, rename, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type Build, type Builder, fingerprint, type PlannedPart } from '../engine/build.js';
import { parquetFiles, type Session, withSession } from '../engine/duckdb.js';
import type { Finding, Part } from '../lake/manifest.js';
import type { Storage } from '../lake/storage/index.js';
import { storeFolder, storeIdentifying } from '../lake/versions.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import { type BronzeTable, tablesIn } from '../pipeline/pipeline.js';
import type { FileSource } from '../pipeline/source.js';
import {
  type FileReader,
  type FileRows,
  matchesSource,
  onThisThread,
  readSourceFile,
  withReader,
} from './files/index.js';
import { combineBronze, reuseByContent, sourceDefinition, textColumns } from './parts.js';

async function malformedRows(session: Session, rejects: string | undefined): Promise<Finding[]> {
  if (!rejects) return [];
  const rows = await session.rows(
    `SELECT rule, count(*) AS n FROM ${parquetFiles([rejects])} GROUP BY rule ORDER BY rule`,
  );
  const description = 'the line can be split into the columns of the file';
  return rows.map(({ rule, n }) => ({ rule: String(rule), description, action: 'reject', rows: Number(n) }));
}

async function lastChange(path: string): Promise<string> {
  const { size, mtimeMs } = await stat(path);
  return `${size}-${mtimeMs}`;
}

export function fileSourceBuilder(
  build: Build,
  table: BronzeTable,
  source: FileSource,
  landing: Storage | undefined,
): Builder {
  const bounds = source.years ? [source.years.from, source.years.to] : [];
  const parameters = Object.fromEntries(bounds.map((name) => [name, build.run.parameters[name] ?? '']));
  const [from, to] = bounds.map((name) => Number(parameters[name]));
  const years = from === undefined || to === undefined ? undefined : { from, to };
  const covered = [sourceDefinition(table), years];
  const patterns = source.patterns.join(' or ');
  if (!landing) throw new UsageError(`The source ${source.name} is made of files: give their folder with --files.`);
  if (years && years.from > years.to) throw new UsageError(`${bounds.join(' comes after ')}: no year is left.`);

  const extract = async (session: Session, planned: PlannedPart, path: string, reader: FileReader): Promise<Part> => {
    const { name } = planned;
    const before = await lastChange(path);
    const stamp = { ingestedAt: new Date(build.run.startedAt) };
    const readRows = (): Promise<FileRows> => readSourceFile(session, { source, path, name, reader, years, stamp });
    // A file that the last release has may only have been touched. A new one is read once, for its rows and its digest.
    const isKnown = (await build.released())?.parts.some((part) => part.name === name);
    const fresh = isKnown ? undefined : await readRows();
    const { digest } = fresh ?? (await reader.scanFile(path));
    return reuseByContent(build, planned, fingerprint(covered, name, digest), async (version) => {
      const read = fresh ?? (await readRows());
      if (read.digest !== digest || (await lastChange(path)) !== before)
        throw new DataError(`${name} changed while it was read. Run again once it is whole.`);
      const findings = await malformedRows(session, read.rejects);
      const rejects = read.rejects && (await storeIdentifying(build.place, version, 'malformed', read.rejects));
      const folder = join(session.scratch, 'version');
      await mkdir(folder);
      await rename(read.rows, join(folder, 'data_0.parquet'));
      const extra = `${name}: ${read.extraColumns.join(', ')}: not listed in the definition, so left in bronze`;
      return {
        columns: textColumns(read.columns, read.shapes),
        files: await storeFolder(build.place, version, folder),
        counts: { ...read.counts, duplicates: 0 },
        findings,
        notes: read.extraColumns.length > 0 ? [extra] : [],
        quarantine: rejects ? [{ key: rejects, source: name }] : [],
      };
    });
  };

  /** Nothing can then run beside its reading. */
  let isOnlyInput = false;
  return {
    async plan() {
      const files = (await landing.list('')).filter(({ key }) => matchesSource(source, key));
      if (files.length === 0 && !source.optional) {
        throw new DataError(
          `The source ${source.name} is missing: no file under ${landing.locate('')} is named ${patterns}.`,
        );
      }
      isOnlyInput = files.length === 1 && tablesIn(build.pipeline, 'bronze').length === 1;
      return files.map(({ key, stamp }) => ({ name: key, fingerprint: fingerprint('stamp', covered, key, stamp) }));
    },
    buildPart: (planned) =>
      withSession(async (session) => {
        const path = await landing.fetch(planned.name, session.scratch);
        const work = (reader: FileReader): Promise<Part> => extract(session, planned, path, reader);
        return isOnlyInput ? work(onThisThread) : withReader((await stat(path)).size, work);
      }),
    combine: (parts) =>
      combineBronze(build, table, parts, {
        parameters,
        notes: parts.length === 0 ? [`no file is named ${patterns}: this optional source is empty`] : [],
      }),
  };
}

import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { createXXHash128 } from 'hash-wasm';
import type pg from 'pg';
import { type Build, type Builder, fingerprint, type PlannedPart } from '../../engine/build.js';
import { withScratch } from '../../engine/scratch.js';
import { noRows, type Part } from '../../lake/manifest.js';
import { storeFolder } from '../../lake/versions.js';
import { DataError } from '../../pipeline/errors.js';
import type { BronzeTable } from '../../pipeline/pipeline.js';
import type { PostgresSource } from '../../pipeline/source.js';
import { storedNames } from '../../pipeline/stored-names.js';
import { type Field, ParquetFile } from '../parquet/file.js';
import { combineBronze, reuseByContent, sourceDefinition, textColumns } from '../parts.js';
import { provenance } from '../provenance.js';
import { type DatabaseColumn, kindOf } from './catalog.js';
import { copyInto } from './copy.js';
import type { SourceTable } from './mismatches.js';
import { planRanges, rowsOfRange } from './ranges.js';
import { inSnapshot } from './snapshot.js';

function notesOn(source: PostgresSource, columns: readonly DatabaseColumn[]): string[] {
  const listed = source.columns.flatMap(({ names }) => names);
  const note = (about: readonly DatabaseColumn[], text: string): string[] =>
    about.length > 0 ? [`${source.table}: ${about.map(({ name }) => name).join(', ')}: ${text}`] : [];
  const unlisted = columns.filter(({ name, readable }) => readable && listed.length > 0 && !listed.includes(name));
  const unreadable = columns.filter(({ readable }) => !readable);
  return [
    ...note(unlisted, 'not listed in the definition, so left in bronze'),
    ...note(unreadable, 'not readable by the role, so not extracted'),
  ];
}

export function postgresBuilder(
  build: Build,
  table: BronzeTable,
  source: PostgresSource,
  config: pg.ClientConfig | undefined,
): Builder {
  const definition = sourceDefinition(table);

  /** The digest is of the values, so it is the same whenever they are extracted. */
  const copyRange = async (client: pg.Client, found: SourceTable, range: string, path: string) => {
    const columns = found.columns.filter(({ readable }) => readable);
    const names = storedNames(columns);
    const fields = [
      ...names.map((name): Field => ({ name, holds: 'text' })),
      ...provenance(new Date(build.run.startedAt), 'postgres', source.table),
    ];
    const rows = await rowsOfRange(client, source, found, range);
    const hash = await createXXHash128();
    const file = new ParquetFile(path, fields, (bytes) => hash.update(bytes));
    try {
      const sent = await copyInto(client, file, { source, columns, rows });
      await file.finish();
      if (file.count !== sent)
        throw new DataError(`${range}: PostgreSQL sent ${sent} rows, and ${file.count} were stored.`);
      const stored = textColumns(names, file.shapes());
      return {
        digest: fingerprint(definition, range, found.columns, hash.digest('hex')),
        columns: columns.flatMap((column, index) =>
          stored[index] ? [{ ...stored[index], name: column.name, sourceType: kindOf(column) }] : [],
        ),
        counts: { ...noRows, read: sent, written: sent },
        notes: notesOn(source, found.columns),
        partial: columns.length < found.columns.length || undefined,
      };
    } finally {
      file.close();
    }
  };

  const extract = async (folder: string, planned: PlannedPart): Promise<Part> => {
    await mkdir(folder);
    const { digest, ...copied } = await inSnapshot(config, build, source, (client, found) =>
      copyRange(client, found, planned.name, join(folder, 'data_0.parquet')),
    );
    return reuseByContent(build, planned, digest, async (version) => ({
      ...copied,
      files: await storeFolder(build.place, version, folder),
      findings: [],
      quarantine: [],
    }));
  };

  return {
    plan: () =>
      inSnapshot(config, build, source, async (client, found) =>
        (await planRanges(client, source, found)).map(({ name, stateHash, bytes }) => ({
          name,
          bytes,
          fingerprint: fingerprint('state', definition, name, found.columns, stateHash ?? build.run.id),
        })),
      ),
    buildPart: (planned) => withScratch((scratch) => extract(join(scratch, 'version'), planned)),
    combine: (parts) => combineBronze(build, table, parts),
  };
}

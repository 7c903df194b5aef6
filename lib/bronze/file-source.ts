import { statSync } from 'node:fs';
import { type Build, type Builder, fingerprint, type PlannedPart } from '../engine/build.js';
import { withScratch } from '../engine/scratch.js';
import { type Finding, type Part, versionFolder } from '../lake/manifest.js';
import type { Storage, StoredObject } from '../lake/storage/index.js';
import { storeFile, storeIdentifying } from '../lake/versions.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import type { BronzeTable } from '../pipeline/pipeline.js';
import type { FileSource } from '../pipeline/source.js';
import { type FileReader, type FileRows, limits, matchesSource, readSourceFile, withReader } from './files/index.js';
import { combineBronze, reuseByContent, sourceDefinition, textColumns } from './parts.js';

function findingsOf({ malformed }: FileRows): Finding[] {
  const description = 'the line can be split into the columns of the file';
  return malformed.map(({ rule, rows }) => ({ rule, description, action: 'reject', rows }));
}

function notesOf(name: string, { extraColumns, bannerLine }: FileRows): string[] {
  const extra = `${name}: ${extraColumns.join(', ')}: not listed in the definition, so left in bronze`;
  const banner = `${name}: line ${bannerLine} is taken for a banner, and is not read`;
  return [...(extraColumns.length > 0 ? [extra] : []), ...(bannerLine ? [banner] : [])];
}

function lastChange(path: string): string {
  const { size, mtimeMs, ctimeMs } = statSync(path);
  return `${size}-${mtimeMs}-${ctimeMs}`;
}

const patternsOf = (source: FileSource): string => source.patterns.join(' or ');

export function requiredLanding(source: FileSource, landing: Storage | undefined): Storage {
  if (landing) return landing;
  throw new UsageError(`The source ${source.name} is made of files: give their folder with --files.`);
}

/** Throws when the source has no file and needs one, or has too many. */
export async function listSourceFiles(source: FileSource, landing: Storage): Promise<StoredObject[]> {
  const files = (await landing.list('')).filter(({ key }) => matchesSource(source, key));
  if (files.length === 0 && !source.optional) {
    throw new DataError(
      `The source ${source.name} is missing: no file under ${landing.locate('')} is named ${patternsOf(source)}.`,
    );
  }
  if (files.length > limits.files) {
    throw new DataError(
      `The source ${source.name} has ${files.length} files under ${landing.locate('')}, more than the limit of ${limits.files}. Join the older ones into larger files, or read them as a stream.`,
    );
  }
  return files;
}

export function fileSourceBuilder(
  build: Build,
  table: BronzeTable,
  source: FileSource,
  givenLanding: Storage | undefined,
): Builder {
  const bounds = source.years ? [source.years.from, source.years.to] : [];
  const parameters = Object.fromEntries(bounds.map((name) => [name, build.run.parameters[name] ?? '']));
  const [from, to] = bounds.map((name) => Number(parameters[name]));
  const years = from === undefined || to === undefined ? undefined : { from, to };
  const covered = [sourceDefinition(table), years];
  const landing = requiredLanding(source, givenLanding);
  if (years && years.from > years.to) throw new UsageError(`${bounds.join(' comes after ')}: no year is left.`);

  let releasedNames: Promise<Set<string>> | undefined;
  const isReleased = async (name: string): Promise<boolean> => {
    releasedNames ??= build.released().then((manifest) => new Set(manifest?.parts.map((part) => part.name)));
    return (await releasedNames).has(name);
  };

  const extract = async (scratch: string, planned: PlannedPart, path: string, reader: FileReader): Promise<Part> => {
    const { name } = planned;
    const before = lastChange(path);
    const request = { source, path, name, reader, years, ingestedAt: new Date(build.run.startedAt) };
    // A file that the last release has may only have been touched, so it is hashed first. A new one is hashed as it is read.
    const fresh = (await isReleased(name)) ? undefined : await readSourceFile(scratch, request);
    const { digest } = fresh ?? (await reader.scanFile(path));
    return reuseByContent(build, planned, fingerprint(covered, name, digest), async (version) => {
      const read = fresh ?? (await readSourceFile(scratch, { ...request, digest }));
      if (lastChange(path) !== before)
        throw new DataError(`${name} changed while it was read. Run again once it is whole.`);
      const rejects = read.rejects && (await storeIdentifying(build.place, version, 'malformed', read.rejects));
      const key = `${versionFolder(build.place.pipeline, build.place.table, version)}data_0.parquet`;
      return {
        columns: textColumns(read.columns, read.shapes),
        files: [{ ...(await storeFile(build.lake.bronze, key, read.rows)), partition: {} }],
        counts: { ...read.counts, duplicates: 0 },
        findings: findingsOf(read),
        notes: notesOf(name, read),
        quarantine: rejects ? [{ key: rejects, source: name }] : [],
      };
    });
  };

  const buildIn = async (scratch: string, planned: PlannedPart): Promise<Part> => {
    const path = await landing.fetch(planned.name, scratch);
    return withReader(statSync(path).size, (reader) => extract(scratch, planned, path, reader));
  };

  return {
    async plan() {
      const files = await listSourceFiles(source, landing);
      return files.map(({ key, stamp, bytes }) => ({
        name: key,
        fingerprint: fingerprint('stamp', covered, key, stamp),
        bytes,
      }));
    },
    buildPart: (planned) => withScratch((scratch) => buildIn(scratch, planned)),
    buildParts: (batch) =>
      withScratch(async (scratch) => {
        const parts: Part[] = [];
        for (const planned of batch) parts.push(await buildIn(scratch, planned));
        return parts;
      }),
    combine: (parts) =>
      combineBronze(build, table, parts, {
        parameters,
        notes: parts.length === 0 ? [`no file is named ${patternsOf(source)}: this optional source is empty`] : [],
      }),
  };
}

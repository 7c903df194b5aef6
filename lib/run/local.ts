// A run's context on this machine: where its lake, its sources and its key are.
import { randomBytes } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type pg from 'pg';
import { isS3, type Lake, openLake, openStorage } from '../lake/lake.js';
import type { Storage } from '../lake/storage/index.js';
import { codeOf, DataError, UsageError } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { parseKey, readKeyRecord } from '../silver/key.js';
import type { RunContext } from './context.js';

export interface Locations {
  /** A folder, or `s3://bucket/prefix`. Default: `.lake`. */
  readonly lake?: string | undefined;
  /** The landing folder, or `s3://bucket/prefix`. */
  readonly files?: string | undefined;
  /** A `postgres://` URL. Default: the `PG*` variables. */
  readonly postgres?: string | undefined;
  /** The pseudonym key, as 64 hexadecimal digits. Default: `LAKEHOUSE_KEY`, else a file beside the lake's folder. */
  readonly key?: string | undefined;
}

/** Beside the lake, so that a copy of the lake does not carry it. */
export const keyFile = (lake: string): string => `${resolve(lake)}.key`;

/** Leaves a key that is already there, and never leaves half of one. */
export async function createKeyFile(path: string, key: Buffer = randomBytes(32)): Promise<void> {
  const draft = `${path}.${process.pid}.key`;
  await mkdir(dirname(path), { recursive: true });
  await writeFile(draft, `${key.toString('hex')}\n`, { mode: 0o600, flush: true });
  await link(draft, path)
    .catch((error) => (codeOf(error) === 'EEXIST' ? undefined : Promise.reject(error)))
    .finally(() => rm(draft));
}

const readKeyFile = async (path: string): Promise<Buffer> => parseKey(await readFile(path, 'utf8'), path);

/** Undefined when a new lake in a folder has no key yet. */
export async function existingKey(
  pipeline: Pipeline,
  lake: Lake,
  location: string,
  given: string | undefined,
): Promise<Buffer | undefined> {
  if (given !== undefined) return parseKey(given, 'The key');
  if (process.env.LAKEHOUSE_KEY !== undefined) return parseKey(process.env.LAKEHOUSE_KEY, 'LAKEHOUSE_KEY');
  if (isS3(location))
    throw new UsageError('A lake on S3 takes its pseudonym key from LAKEHOUSE_KEY. `openssl rand -hex 32` makes one.');
  const path = keyFile(location);
  if (existsSync(path)) return readKeyFile(path);
  if (!(await readKeyRecord(lake, pipeline.name))) return undefined;
  throw new DataError(`The lake's pseudonym key is missing: set LAKEHOUSE_KEY, or restore ${path}.`);
}

async function firstKey(location: string): Promise<Buffer> {
  await createKeyFile(keyFile(location));
  return readKeyFile(keyFile(location));
}

export function postgresConfig(url: string | undefined): pg.ClientConfig | undefined {
  if (url === undefined)
    return ['PGHOST', 'PGPORT', 'PGDATABASE', 'PGUSER'].some((name) => process.env[name]) ? {} : undefined;
  // The URL is never shown: it may hold a password.
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url.replace('@/', '@localhost/'))) {
    throw new UsageError(
      '--postgres takes a URL such as postgres://user@host:5432/database. Percent-encode # / ? in a password.',
    );
  }
  return { connectionString: url };
}

export async function openLanding(files: string | undefined): Promise<Storage | undefined> {
  if (files === undefined) return undefined;
  if (isS3(files) || statSync(files, { throwIfNoEntry: false })?.isDirectory()) return openStorage(files);
  throw new DataError(`The files cannot be read: ${files} is not a folder.`);
}

export async function localContext(pipeline: Pipeline, locations: Locations = {}): Promise<RunContext> {
  const { lake: location = '.lake' } = locations;
  const landing = await openLanding(locations.files);
  if (!isS3(location) && statSync(location, { throwIfNoEntry: false })?.isFile()) {
    throw new UsageError(`The lake must be a folder, and ${location} is a file.`);
  }
  const lake = await openLake(location);
  let key: Promise<Buffer> | undefined;
  return {
    pipeline,
    lake,
    landing,
    postgres: postgresConfig(locations.postgres),
    key: () => {
      key ??= existingKey(pipeline, lake, location, locations.key).then((found) => found ?? firstKey(location));
      return key;
    },
  };
}

// <lake>/<pipeline>.duckdb: a view on each gold table, so that any DuckDB client reads the current release.

import { randomUUID } from 'node:crypto';
import { chmod, readFile, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fingerprint } from '../engine/build.js';
import { macroStatements } from '../engine/dialect/macros.js';
import { forDuckDb } from '../engine/dialect.js';
import { type Session, withSession } from '../engine/duckdb.js';
import { emptyTable, selectFiles } from '../engine/views.js';
import { undefinedIfDamaged } from '../lake/control.js';
import { isS3, type Lake } from '../lake/lake.js';
import type { StoredTable } from '../lake/manifest.js';
import { currentRelease } from '../lake/releases.js';
import { folderStorage } from '../lake/storage/folder.js';
import { streamTables } from '../lake/streams/tables.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { identifier, literal } from '../pipeline/quote.js';
import { tokenise } from '../pipeline/sql/tokens.js';

export interface DescribedTable extends StoredTable {
  readonly description: string;
  /** Whether the list of its files is lost. */
  readonly isDamaged?: boolean;
}

/** Undefined for a lake on S3, which has no such file. */
export function viewsFilePath(lake: Lake, pipeline: string): string | undefined {
  const gold = lake.gold.locate('');
  return isS3(gold) ? undefined : join(dirname(gold), `${pipeline}.duckdb`);
}

/** The current release's gold tables, and the streams'. Damage to one of them must not stop the writer of another. */
export async function publishedTables(lake: Lake, pipeline: Pipeline): Promise<DescribedTable[]> {
  const release = await currentRelease(lake, pipeline.name).catch(undefinedIfDamaged);
  const released = Object.values(release?.tables ?? {}).filter(({ layer }) => layer === 'gold');
  const tables = new Map<string, DescribedTable>(released.map((table) => [table.name, table]));
  for (const stream of pipeline.streams) {
    const alone = { ...pipeline, streams: [stream] };
    const stored = await streamTables(lake, alone).catch(undefinedIfDamaged);
    for (const table of stored ?? (await streamTables(lake, alone, () => false))) {
      const description = [stream.model, ...stream.totals].find(({ name }) => name === table.name)?.description ?? '';
      tables.set(table.name, { ...table, description, isDamaged: !stored });
    }
  }
  return [...tables.values()];
}

/** The macros that the named queries call once they are translated. Superset's datasets run those translations. */
function macrosOfQueries({ queries }: Pipeline): string[] {
  const names = new Set(queries.flatMap(({ sql }) => tokenise(forDuckDb(sql)).map(({ name }) => name)));
  return [...names].flatMap((name) => macroStatements.get(name) ?? []);
}

interface View {
  readonly create: string;
  /** Used when DuckDB cannot open the table's files. Reading this view fails, and says why. */
  readonly createDamaged: string;
  readonly comments: readonly string[];
}

function viewOf(lake: Lake, table: DescribedTable): View {
  const name = identifier(table.name);
  const message = `A file of ${table.name} is missing or damaged: lakehouse verify names it.`;
  const createDamaged = `CREATE VIEW ${name} AS ${emptyTable(table.columns)}
    UNION ALL SELECT ${table.columns.map(() => 'NULL').join(', ')} WHERE error(${literal(message)})`;
  const paths = table.files.map(({ key }) => lake.gold.locate(key));
  const comment = (on: string, text: string): string[] => (text ? [`COMMENT ON ${on} IS ${literal(text)}`] : []);
  return {
    create: table.isDamaged ? createDamaged : `CREATE VIEW ${name} AS ${selectFiles(table, paths)}`,
    createDamaged,
    comments: [
      ...comment(`VIEW ${name}`, table.description),
      ...table.columns.flatMap((column) => comment(`COLUMN ${name}.${identifier(column.name)}`, column.description)),
    ],
  };
}

async function writeDatabase(session: Session, views: readonly View[], macros: readonly string[], digest: string) {
  const [path, database] = [join(session.scratch, 'views.duckdb'), identifier(randomUUID())];
  // The storage version is fixed, so that an upgrade of our DuckDB does not shut out older clients.
  await session.run(`ATTACH ${literal(path)} AS ${database} (STORAGE_VERSION 'v1.2.0', BLOCK_SIZE 16384)`);
  try {
    await session.run(`USE ${database}`);
    const rest = [...views.flatMap(({ comments }) => comments), ...macros];
    const inOneCommit = (statements: string[]) => session.run(['BEGIN', ...statements, 'COMMIT'].join(';\n'));
    // Twice, since the end of a block may cut one copy in two.
    const mark = `CREATE MACRO lakehouse_digest() AS ${literal(`${digest} ${digest}`)}`;
    await inOneCommit([...views.map(({ create }) => create), ...rest, mark]).catch(async () => {
      // The file gets no digest, so it is written again once the damage is repaired.
      await session.run('ROLLBACK');
      for (const { create, createDamaged } of views) await session.run(create).catch(() => session.run(createDamaged));
      await inOneCommit(rest);
    });
    await session.run(`CHECKPOINT ${database}`);
  } finally {
    await session.run(`USE memory; DETACH ${database}`);
  }
  return path;
}

/**
 * Replaces the file by a rename, which no reader's lock can block, unless it is up to date. A run and each stream hold
 * different leases, so a writer reads the lake again after its rename, in case it has replaced a newer file.
 */
export async function syncViewsFile(lake: Lake, pipeline: Pipeline, { evenIfUpToDate = false } = {}): Promise<void> {
  const path = viewsFilePath(lake, pipeline.name);
  if (path === undefined) return;
  const queries = pipeline.queries.map(({ sql }) => sql);
  for (let written: string | undefined; ; ) {
    const views = (await publishedTables(lake, pipeline)).map((table) => viewOf(lake, table));
    const digest = fingerprint(views, queries);
    // DuckDB stores the digest as plain text, so the file need not be opened as a database.
    if (digest === written) return;
    if (!evenIfUpToDate && (await readFile(path).catch(() => undefined))?.includes(digest)) return;
    await withSession(async (session) => {
      const made = await writeDatabase(session, views, macrosOfQueries(pipeline), digest);
      // A client that wrote to the old file may have left a log, which DuckDB would replay on the new one.
      await rm(`${path}.wal`, { force: true });
      await folderStorage(dirname(path)).put(basename(path), made);
    });
    // A client that opened it for writing would lock out every other reader.
    await chmod(path, 0o444);
    written = digest;
  }
}

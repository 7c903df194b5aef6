// The register of columns: what comes in, what is done to it, and which gold tables depend on it.
import { forDuckDb } from '../engine/dialect.js';
import { type Session, withSession } from '../engine/duckdb.js';
import { castColumns, emptyTable } from '../engine/views.js';
import type { Release } from '../lake/releases.js';
import { renderSql, resolveParameters } from '../pipeline/parameters.js';
import {
  type BronzeTable,
  type Column,
  type Pipeline,
  type SilverColumn,
  type SilverTable,
  type SourceColumn,
  tablesIn,
} from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';
import { namesIn } from '../pipeline/sql/tokens.js';

export interface InventoryEntry {
  readonly source: string;
  readonly column: string;
  readonly type: string;
  /** `bronze only` is for what no silver table lists. */
  readonly policy: SourceColumn['policy'] | 'bronze only';
  readonly domain: string | null;
  /** The silver columns made from it, as table.column, with their own policy when it is another. */
  readonly silver: string[];
  /** The gold tables whose SQL needs one of those: to store it, to derive from it, or to join on it. */
  readonly gold: string[];
  /** What is done about identifiers that someone typed into those silver columns. Null when none of them is text in clear. */
  readonly identifiers: 'redacted' | 'masked' | 'counted' | 'not searched' | null;
}

const declare = (session: Session, name: string, columns: readonly Column[]): Promise<number> =>
  session.run(
    `CREATE OR REPLACE TEMP VIEW ${identifier(name)} AS ${emptyTable([...columns, { name: '_', type: 'text', description: '' }])}`,
  );

/** A model needs a column when its SQL no longer binds without it. One that stores it under its name passes it on. */
async function modelsNeeding(
  session: Session,
  pipeline: Pipeline,
  table: { name: string; columns: readonly Column[] },
  column: string,
): Promise<string[]> {
  const readers = tablesIn(pipeline, 'gold').filter(({ inputs }) => inputs.includes(table.name));
  const needing: typeof readers = [];
  await declare(
    session,
    table.name,
    table.columns.filter(({ name }) => name !== column),
  );
  for (const model of readers) {
    const sql = castColumns(
      model.history?.snapshot ?? model.columns,
      renderSql(model.sql, pipeline.parameters, resolveParameters(pipeline.parameters)),
    );
    if (namesIn(sql).has(column)) await session.run(`DESCRIBE ${forDuckDb(sql)}`).catch(() => needing.push(model));
  }
  await declare(session, table.name, table.columns);
  const found = needing.map(({ name }) => name);
  for (const model of needing.filter(({ columns }) => columns.some(({ name }) => name === column))) {
    found.push(...(await modelsNeeding(session, pipeline, model, column)));
  }
  return found;
}

/** Of several columns, the least protected one is reported. */
function identifiersIn({ maskIdentifiers }: Pipeline, stored: readonly SilverColumn[]): InventoryEntry['identifiers'] {
  const texts = stored.filter(({ type, pseudonym }) => type === 'text' && !pseudonym);
  if (texts.length === 0) return null;
  if (texts.every(({ redacted }) => redacted)) return 'redacted';
  if (texts.some(({ redacted, scanned }) => !redacted && !scanned)) return 'not searched';
  return maskIdentifiers ? 'masked' : 'counted';
}

async function listedEntry(
  session: Session,
  pipeline: Pipeline,
  table: SilverTable,
  column: SourceColumn,
): Promise<Omit<InventoryEntry, 'source'>> {
  const descendants = new Set([column.name]);
  for (const { name, sql } of table.derived)
    if ([...namesIn(sql)].some((used) => descendants.has(used))) descendants.add(name);
  const stored = table.columns.filter(({ name }) => descendants.has(name));
  const gold: string[] = [];
  for (const { name } of stored) gold.push(...(await modelsNeeding(session, pipeline, table, name)));
  return {
    column: column.from,
    type: column.value.type,
    policy: column.policy,
    domain: stored.find(({ name }) => name === column.name)?.pseudonym?.domain ?? null,
    silver: stored.map(
      ({ name, pseudonym }) => `${table.name}.${name}${pseudonym && name !== column.name ? ' (pseudonym)' : ''}`,
    ),
    gold: [...new Set(gold)].sort(),
    identifiers: identifiersIn(pipeline, stored),
  };
}

/** What the definition's layouts, or the release, know of the columns that silver does not list. */
function unlistedColumns(
  { name, source }: BronzeTable,
  silver: SilverTable | undefined,
  release: Release | undefined,
): string[] {
  const declared = source.kind === 'files' ? source.layouts.flatMap((layout) => layout.columns) : [];
  const known = [...declared, ...(release?.tables[name]?.columns ?? [])].map((column) => column.name);
  const unlisted = [...new Set(known)].filter((column) => !silver?.sourceColumns.some(({ from }) => from === column));
  return !silver && unlisted.length === 0 ? ['(every column)'] : unlisted;
}

export function inventoryOf(pipeline: Pipeline, release: Release | undefined): Promise<InventoryEntry[]> {
  return withSession(async (session) => {
    for (const table of pipeline.tables)
      if (table.layer !== 'bronze') await declare(session, table.name, table.columns);
    const entries: InventoryEntry[] = [];
    for (const bronze of tablesIn(pipeline, 'bronze')) {
      const source = bronze.source.kind === 'postgres' ? bronze.source.table : bronze.source.name;
      const silver = tablesIn(pipeline, 'silver').find(({ inputs }) => inputs.includes(bronze.name));
      if (silver)
        for (const column of silver.sourceColumns)
          entries.push({ source, ...(await listedEntry(session, pipeline, silver, column)) });
      for (const column of unlistedColumns(bronze, silver, release)) {
        entries.push({
          source,
          column,
          type: 'text',
          policy: 'bronze only',
          domain: null,
          silver: [],
          gold: [],
          identifiers: null,
        });
      }
    }
    return entries;
  });
}

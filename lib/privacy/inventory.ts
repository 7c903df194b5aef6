// The register of columns: what comes in, what is done to it, and which gold tables depend on it.
import type { Release } from '../lake/releases.js';
import { type Lineage, lineageOf, lineageWarnings, sourceName, usesOf } from '../lineage/index.js';
import {
  type BronzeTable,
  type Pipeline,
  type SilverColumn,
  type SilverTable,
  type SourceColumn,
  tablesIn,
} from '../pipeline/pipeline.js';

export interface InventoryEntry {
  readonly source: string;
  readonly column: string;
  readonly type: string;
  /** `bronze only` is for what no silver table lists. */
  readonly policy: SourceColumn['policy'] | 'bronze only';
  readonly domain: string | null;
  /** The silver columns made from it, as table.column, with their own policy when it is another. */
  readonly silver: string[];
  /** The gold tables that store one of those, derive from it, filter or join on it, themselves or through other models. */
  readonly gold: string[];
  /** What is done about identifiers that someone typed into those silver columns. Null when none of them is text in clear. */
  readonly identifiers: 'redacted' | 'masked' | 'counted' | 'not searched' | null;
  /** The gold columns whose values are made from it, as table.column. */
  readonly goldColumns: string[];
}

/** Of several columns, the least protected one is reported. */
function identifiersIn({ maskIdentifiers }: Pipeline, stored: readonly SilverColumn[]): InventoryEntry['identifiers'] {
  const texts = stored.filter(({ type, pseudonym }) => type === 'text' && (!pseudonym || pseudonym.unless));
  if (texts.length === 0) return null;
  if (texts.every(({ redacted }) => redacted)) return 'redacted';
  if (texts.some(({ redacted, scanned }) => !redacted && !scanned)) return 'not searched';
  return maskIdentifiers ? 'masked' : 'counted';
}

function listedEntry(
  lineage: Lineage,
  pipeline: Pipeline,
  table: SilverTable,
  column: SourceColumn,
): Omit<InventoryEntry, 'source'> {
  const { columns, goldTables } = usesOf(lineage, column);
  const stored = table.columns.filter(({ name }) =>
    columns.some((each) => each.table === table.name && each.name === name),
  );
  return {
    column: column.from,
    type: column.value.type,
    policy: column.policy,
    domain: stored.find(({ name }) => name === column.name)?.pseudonym?.domain ?? null,
    silver: stored.map(
      ({ name, pseudonym }) => `${table.name}.${name}${pseudonym && name !== column.name ? ' (pseudonym)' : ''}`,
    ),
    gold: [...goldTables],
    identifiers: identifiersIn(pipeline, stored),
    goldColumns: columns.flatMap((each) => (each.layer === 'gold' ? `${each.table}.${each.name}` : [])).sort(),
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

/** `warn` is told of SQL that lineage could not follow. */
export async function inventoryOf(
  pipeline: Pipeline,
  release: Release | undefined,
  warn?: (warning: string) => void,
): Promise<InventoryEntry[]> {
  const lineage = await lineageOf(pipeline);
  for (const warning of lineageWarnings(lineage)) warn?.(warning);
  const entries: InventoryEntry[] = [];
  for (const bronze of tablesIn(pipeline, 'bronze')) {
    const source = sourceName(bronze.source);
    const silver = tablesIn(pipeline, 'silver').find(({ inputs }) => inputs.includes(bronze.name));
    if (silver)
      for (const column of silver.sourceColumns)
        entries.push({ source, ...listedEntry(lineage, pipeline, silver, column) });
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
        goldColumns: [],
      });
    }
  }
  return entries;
}

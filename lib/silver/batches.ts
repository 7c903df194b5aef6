// Which bronze parts each silver part is made from. As a rule it is one file or one page range.
import { createHash } from 'node:crypto';
import type { Part } from '../lake/manifest.js';
import type { SilverTable } from '../pipeline/pipeline.js';
import { meaningful } from '../pipeline/sql/tokens.js';

export interface Batch {
  readonly name: string;
  /** In the source's order. */
  readonly bronze: readonly Part[];
}

/** Planning silver's queries takes longer than running them on a file of this size. */
const smallFileBytes = 256 * 1024;
/** A source with no more small files than this keeps a part for each. */
const fewFiles = 16;
const [usualBatch, largestBatch] = [64, 256];

export const bytesOf = (parts: readonly Part[]): number =>
  parts.flatMap(({ files }) => files).reduce((sum, { bytes }) => sum + bytes, 0);

export function expressionsOf({ where, derived, checks, columns }: SilverTable): string[] {
  return [
    where,
    ...derived.map(({ sql }) => sql),
    ...checks.map(({ require }) => require),
    ...columns.map(({ pseudonym }) => pseudonym?.unless),
  ].filter((sql) => sql !== undefined);
}

const hasWindowFunction = (table: SilverTable): boolean =>
  expressionsOf(table).some((sql) => meaningful(sql).some(({ kind, name }) => kind === 'word' && name === 'over'));

const isSmall = (part: Part): boolean => bytesOf([part]) <= smallFileBytes;

/** Names decide where a batch ends, not positions, so that a new or a removed file changes only its own batch. */
const endsBatch = ({ name }: Part): boolean =>
  createHash('sha256').update(name).digest().readUInt32BE() % usualBatch === 0;

function smallFilesTogether(parts: readonly Part[]): Part[][] {
  const batches: Part[][] = [];
  let open: Part[] | undefined;
  for (const part of parts) {
    if (!open || !isSmall(part)) {
      open = [];
      batches.push(open);
    }
    open.push(part);
    if (!isSmall(part) || endsBatch(part) || open.length === largestBatch) open = undefined;
  }
  return batches;
}

/** A window function sees one file, or the whole of a database table: never a batch, nor a page range. */
function grouped(table: SilverTable, parts: readonly Part[]): (readonly Part[])[] {
  const hasWindow = hasWindowFunction(table);
  if (table.source.kind === 'postgres' && hasWindow && parts.length > 0) return [parts];
  if (table.source.kind === 'files' && !hasWindow && parts.filter(isSmall).length > fewFiles)
    return smallFilesTogether(parts);
  return parts.map((part) => [part]);
}

export function batchesOf(table: SilverTable, parts: readonly Part[]): Batch[] {
  return grouped(table, parts).map((bronze) => ({
    name: [...new Set([bronze[0]?.name, bronze.at(-1)?.name])].join(' to '),
    bronze,
  }));
}

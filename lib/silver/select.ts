// The one query that takes bronze text to typed, checked and pseudonymised rows.
import type { ParquetOptions } from '../engine/parquet.js';
import { allowedText, cleanText, isBare, parseValue, type SettledSpec } from '../engine/values/index.js';
import { sqlType } from '../pipeline/column-type.js';
import type { SilverColumn, SilverTable, SourceColumn } from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';
import { knownValues, knownValuesOf } from './known-values.js';
import { bitsAsHex } from './pseudonym.js';
import { type Rule, textOf, warningFlag } from './rules.js';

export interface Reading {
  /** Bronze rows, with `_line`. */
  readonly relation: string;
  /** The bronze columns that the relation has. The others are NULL. */
  readonly present: ReadonlySet<string>;
  readonly columns: readonly (SourceColumn & { readonly value: SettledSpec })[];
  readonly prepare: (sql: string) => string;
}

interface Protecting extends Reading {
  readonly pseudonym: (domain: string, textSql: string) => string;
}

/** Every source and derived column, under its own name, before any policy applies. */
export function typedRows(table: SilverTable, { relation, present, columns, prepare }: Reading): string {
  const texts = columns.map((column) => {
    const raw = present.has(column.from) ? identifier(column.from) : 'CAST(NULL AS VARCHAR)';
    return `${cleanText(raw, column.value)} AS ${textOf(column)}`;
  });
  const typed = columns.map((column) => {
    const value = parseValue(textOf(column), column.value);
    const inCase = column.letterCase === 'upper' && isBare(column.value);
    const cased =
      column.letterCase && !inCase && column.value.type === 'text' ? `${column.letterCase}(${value})` : value;
    return `${allowedText(cased, column.value)} AS ${identifier(column.name)}`;
  });
  return table.derived.reduce(
    (inner, { name, type, sql }) =>
      `SELECT *, CAST((${prepare(sql)}) AS ${sqlType(type)}) AS ${identifier(name)} FROM (${inner})`,
    `SELECT *, ${typed.join(', ')} FROM (SELECT _line, ${texts.join(', ')} FROM ${relation})`,
  );
}

/** Until it is written, a column of pseudonyms alone holds them as 128 bits. */
const heldAsBits = ({ pseudonym }: SilverColumn): boolean => pseudonym !== undefined && !pseudonym.unless;

/** The column of `checked` that is true where `unless` has kept this column's value. */
export const keptFlag = (name: string): string => identifier(`_kept_${name}`);

function protectedValue(column: SilverColumn, reading: Protecting): string {
  const name = identifier(column.name);
  if (!column.pseudonym) return name;
  const { domain, unless } = column.pseudonym;
  const text = `CAST(${name} AS VARCHAR)`;
  const bits = reading.pseudonym(domain, text);
  return unless ? `CASE WHEN ${reading.prepare(unless)} THEN ${text} ELSE ${bitsAsHex(bits)} END` : bits;
}

/**
 * The silver columns, not yet redacted; `_line`; `_rule`, the index of the rule that stops the row, if one does; a flag
 * for each warning and each `unless`; and the known values for each column to redact.
 */
export function checkedRows(table: SilverTable, reading: Protecting, rules: readonly Rule[]): string {
  const stops = rules.flatMap(({ action, broken }, index) => (action === 'warn' ? [] : `WHEN ${broken} THEN ${index}`));
  const flags = rules.flatMap(({ action, broken }, index) =>
    action === 'warn' ? `(${broken}) AS ${warningFlag(index)}` : [],
  );
  const kept = table.columns.flatMap(({ name, pseudonym }) =>
    pseudonym?.unless ? `(${reading.prepare(pseudonym.unless)}) AS ${keptFlag(name)}` : [],
  );
  const stored = table.columns.map(
    (column) => `${protectedValue(column, reading)} AS ${identifier(`_stored_${column.name}`)}`,
  );
  const known = table.columns
    .filter(({ redacted }) => redacted)
    .map(({ name }) => `${knownValues(table, name)} AS ${knownValuesOf(name)}`);
  const stop = `CAST(${stops.length > 0 ? `CASE ${stops.join(' ')} END` : 'NULL'} AS SMALLINT) AS _rule`;
  const inner = `SELECT _line, ${[stop, ...flags, ...kept, ...known, ...stored].join(', ')} FROM (${typedRows(table, reading)})`;
  const names = table.columns.map(({ name }) => `${identifier(`_stored_${name}`)} AS ${identifier(name)}`);
  return `SELECT * RENAME (${names.join(', ')}) FROM (${inner})`;
}

/** A column of `checkedRows` as silver stores it. */
export function storedValue(column: SilverColumn): string {
  return heldAsBits(column) ? bitsAsHex(identifier(column.name)) : identifier(column.name);
}

export function silverParquet({ columns }: SilverTable): ParquetOptions {
  return {
    // Pseudonyms are most of such a table's bytes, and Snappy cannot shorten them: trying would only cost time.
    compression: columns.some(heldAsBits) ? 'uncompressed' : 'snappy',
    // DuckDB's own limit is so high that it hashes much of every identifier before it gives up.
    dictionarySize: 4096,
  };
}

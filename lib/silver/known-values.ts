// What redaction is told about a text's own row: the values that silver drops, generalises or pseudonymises.
import type { SilverTable } from '../pipeline/pipeline.js';
import { identifier, literal } from '../pipeline/quote.js';
import { namesIn } from '../pipeline/sql/tokens.js';
import { markupHint } from '../redact/index.js';
import { textOf } from './rules.js';

export const knownSeparator = '\x1f';

/** The column of `checked` that has the known values for a redacted column. */
export const knownValuesOf = (name: string): string => identifier(`_known_${name}`);

/** The characters that `fold` below and redaction are sure to treat alike. Any other sends its row to redaction whole. */
const usual = String.raw`\x00-\x7Fàâäçéèêëîïôöùûüÿ’ÀÂÄÇÉÈÊËÎÏÔÖÙÛÜ`;
/** So does markup, which may spell a name as `Aim&eacute;`. */
const unusual = `[^${usual}]|${markupHint}`;
const has = (text: string, pattern: string): string => `regexp_matches(${text}, ${literal(pattern)})`;
const wordsOf = (text: string): string => `regexp_extract_all(lower(strip_accents(${text})), '[a-z]{2,}')`;
const digitsOf = (text: string): string => `regexp_replace(${text}, '[^0-9]', '', 'g')`;

/** The redacted text's own sources: masking their words would mask all of it. */
function sourcesOf({ sourceColumns, derived }: SilverTable, name: string): Set<string> {
  const sources = new Set([name]);
  for (const column of derived.toReversed()) {
    if (sources.has(column.name)) for (const used of namesIn(column.sql)) sources.add(used);
  }
  const read = sourceColumns.filter((column) => sources.has(column.name)).map(({ from }) => from);
  for (const column of sourceColumns) if (read.includes(column.from)) sources.add(column.name);
  return sources;
}

/** Dates are left out, since every date is masked. So are measures and flags, which identify nobody. */
function knownColumns(table: SilverTable, name: string): { sql: string; type: string }[] {
  const sources = sourcesOf(table, name);
  return [
    ...table.sourceColumns.map((column) => ({ ...column, type: column.value.type, sql: textOf(column) })),
    ...table.derived.map((column) => ({ ...column, sql: `CAST(${identifier(column.name)} AS VARCHAR)` })),
  ]
    .filter((column) => column.policy !== 'keep' && column.policy !== 'redact' && !sources.has(column.name))
    .filter(({ type }) => /^(text|integer|bigint|decimal\(\d+, ?0\))$/.test(type));
}

/**
 * SQL, over typed rows, for the known values of a redacted column as one text. It is empty when none of them can occur
 * in the row's text, as is usual, so that rows with the same text are redacted once.
 */
export function knownValues(table: SilverTable, name: string): string {
  const known = knownColumns(table, name);
  if (known.length === 0) return "''";
  const text = identifier(name);
  const joined = (columns: typeof known): string =>
    `concat_ws(${[literal(knownSeparator), "''", ...columns.map(({ sql }) => sql)].join(', ')})`;
  const [all, texts] = [joined(known), joined(known.filter(({ type }) => type === 'text'))];
  const isUnusual = (sql: string): string => has(sql, unusual);
  const holdsCode = known.map(
    ({ sql }) => `(${has(sql, '[0-9]')} AND contains(${digitsOf(text)}, ltrim(${digitsOf(sql)}, '0')))`,
  );
  // Each pair of tests starts with a cheap one that most rows fail.
  const ifBoth = (cheap: string, dear: string): string => `CASE WHEN ${cheap} THEN ${dear} END`;
  return `CASE WHEN ${ifBoth(has(text, `[0-9]|${unusual}`), [isUnusual(text), ...holdsCode].join(' OR '))} THEN ${all}
    WHEN ${ifBoth(has(texts, String.raw`[A-Za-z]{2}|[^\x00-\x7F]`), `${isUnusual(texts)} OR list_has_any(${wordsOf(text)}, ${wordsOf(texts)})`)} THEN ${all}
    ELSE '' END`;
}

import type { SilverFile, SourceColumnFile } from '../schema/silver.js';
import type { ValueSpec } from '../source.js';
import { namesIn } from '../sql/tokens.js';

/** A listed value, in the form that a text has when it is compared with it. */
function comparable(value: string, letterCase: SourceColumnFile['case']): string {
  const text = value.trim().normalize('NFC');
  if (!letterCase) return text;
  return letterCase === 'upper' ? text.toUpperCase() : text.toLowerCase();
}

export function valueSpec(column: SourceColumnFile): ValueSpec {
  const { type, formats, pad, decimal, nulls, pattern } = column;
  const code = column.code ?? (column.policy === 'pseudonymise' || undefined);
  const values = column.values?.map((value) => comparable(value, column.case));
  return { type, formats, pad, code, decimal, nulls, pattern, values };
}

/** The source columns that matter to silver: all but the dropped ones that no rule or expression needs. */
export function usedColumns({ columns, derived, checks, where }: SilverFile): Set<string> {
  const expressions = [
    where,
    ...Object.values(columns).flatMap(({ into, unless }) => [into?.sql, unless]),
    ...Object.values(derived).flatMap(({ sql, unless }) => [sql, unless]),
    ...Object.values(checks).map(({ require }) => require),
  ];
  const named = new Set(expressions.flatMap((sql) => [...namesIn(sql ?? '')]));
  const used = Object.entries(columns).filter(
    ([name, { policy, required }]) => policy !== 'drop' || required || named.has(name),
  );
  return new Set(used.map(([name]) => name));
}

export const bronzeName = (name: string, column: SourceColumnFile): string => column.from?.[0] ?? name;

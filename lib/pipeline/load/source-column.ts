import type { SourceColumnFile } from '../schema/silver.js';
import type { ValueSpec } from '../source.js';

export function valueSpec({ type, formats, pad, code, decimal, nulls, policy }: SourceColumnFile): ValueSpec {
  return { type, formats, pad, code: code ?? (policy === 'pseudonymise' || undefined), decimal, nulls };
}

export const bronzeName = (name: string, column: SourceColumnFile): string => column.from?.[0] ?? name;

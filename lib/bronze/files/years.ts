import type { ValueSpec } from '../../pipeline/source.js';

/** Keeps the rows whose date lies in these years, and those with no readable date. */
export interface YearFilter {
  readonly column: string;
  readonly from: number;
  readonly to: number;
}

export function isCompact({ formats = [] }: ValueSpec): boolean {
  return formats.find((format) => /^[a-z]+$/i.test(format)) === 'yyyyMMdd';
}

/** Whether a valid yyyy-MM-dd or yyyyMMdd is surely a date, so that its row can be dropped before any SQL reads it. */
export function canFilterOnBytes({ type, nulls = [] }: ValueSpec): boolean {
  return (
    ['date', 'timestamp', 'partial_date'].includes(type) &&
    !nulls.some((word) => /^[1-9]\d{3}-?\d\d-?\d\d$/.test(word.trim()))
  );
}

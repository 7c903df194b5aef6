// What a message says of an unreadable value: what was expected, and what was found. It never shows the value.
import { decimalShape } from '../../pipeline/column-type.js';
import type { ValueSpec } from '../../pipeline/source.js';
import { dateCause } from './dates.js';
import { isNumber, isWhole, numberCause, type SettledSpec } from './numbers.js';
import { isCode, isSpreadsheetError, textCause } from './text.js';

export function canBeUnreadable(spec: ValueSpec): boolean {
  return spec.type !== 'text' || isCode(spec) || Boolean(spec.errorCells || spec.values || spec.pattern);
}

/** What a readable value looks like. */
export function describeExpected(spec: ValueSpec): string {
  const written = (always: string) => [...(spec.formats ?? []), always].join(' or ');
  if (isNumber(spec)) {
    const shape = decimalShape(spec.type);
    const digits = shape ? ` of at most ${shape.precision - shape.scale} digits and ${shape.scale} decimals` : '';
    return `${isWhole(spec) ? 'a whole number' : 'a number'}${digits}`;
  }
  if (spec.values) return spec.values.length > 10 ? 'one of its listed values' : `one of ${spec.values.join(', ')}`;
  if (spec.pattern) return `text that matches ${spec.pattern}`;
  const descriptions: Readonly<Record<string, string>> = {
    boolean: 'true or false, 1 or 0',
    date: `a date as ${written('ISO')}`,
    timestamp: `a date and time as ${written('ISO')}`,
    partial_date: `a date, a month or a year as ${written('ISO')}`,
    time: `a time as ${written('HH:mm:ss')}`,
  };
  return descriptions[spec.type] ?? (isCode(spec) ? 'a code' : 'text');
}

function causeByType(text: string, spec: SettledSpec): string {
  if (isNumber(spec)) return numberCause(text, spec);
  if (spec.type === 'text') return textCause(text, spec);
  if (spec.type === 'boolean') return "'another value'";
  return spec.type === 'time' ? "'text that is not a time of day'" : dateCause(text, spec);
}

/** SQL for what an unreadable text is instead, such as `a fraction`. `text` is made by `cleanText`. */
export function unreadableCause(text: string, spec: SettledSpec): string {
  return `CASE WHEN ${isSpreadsheetError(text)} THEN 'a spreadsheet''s error cell' ELSE ${causeByType(text, spec)} END`;
}

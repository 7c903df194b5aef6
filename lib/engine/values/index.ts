// SQL that reads text as typed values. DuckDB's own casts accept too much, so each runs only on a shape checked first.

import { parseDate, parsePartialDate, parseTimestamp } from './dates.js';
import { isNumber, parseNumber, type SettledSpec } from './numbers.js';
import { parseBoolean, parseText } from './text.js';
import { parseTime } from './times.js';

export { isNumber, type SettledSpec } from './numbers.js';
export { dayOrderProblem, loneMarks, settleSpecs, sumTallies, surveyColumns } from './settle.js';
export { allowedText, cleanText, isBare } from './text.js';
export { canBeUnreadable, describeExpected, unreadableCause } from './unreadable.js';

/** The value of a column made by `cleanText`, in the spec's type. NULL when the text is NULL or unreadable. */
export function parseValue(text: string, spec: SettledSpec): string {
  if (isNumber(spec)) return parseNumber(text, spec);
  switch (spec.type) {
    case 'boolean':
      return parseBoolean(text);
    case 'date':
      return parseDate(text, spec);
    case 'timestamp':
      return parseTimestamp(text, spec);
    case 'partial_date':
      return parsePartialDate(text, spec);
    case 'time':
      return parseTime(text, spec.formats ?? []);
    default:
      return parseText(text, spec);
  }
}

import { errorCellMark } from '../pipeline/file-source.js';

/** What R, SAS, Stata, pandas, MySQL, spreadsheets and people write for a missing value. RE2 reads this pattern too. */
export const missingMarker = String.raw`na|n/a|nan|nat|<na>|null|\(null\)|none|\\n|\.[a-z_]?|-{1,3}|–|\?|n[cdrs]|n\.[acdrs]\.?|#n/a|#div/0!|#(ref|value|valeur|num|nombre)!`;

const marker = new RegExp(`^(${missingMarker})$`, 'i');

export function isMissingMarker(cell: string): boolean {
  return marker.test(cell.trim()) || cell.startsWith(errorCellMark);
}

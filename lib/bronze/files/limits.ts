import { DataError } from '../../pipeline/errors.js';

const mebibyte = 2 ** 20;

export const limits = {
  /** Of one source. Every run lists them all, and a release records each. */
  files: 10_000,
  /** One line, or one row with its quoted line breaks, in UTF-8. */
  rowBytes: mebibyte,
  columns: 1000,
  /** The header is one of the first rows that are not empty. */
  headerRows: 100,
  gzipBytes: 6144 * mebibyte,
  sheetBytes: 1024 * mebibyte,
  /** Shared strings, styles and the other parts of a workbook that are held in memory. */
  workbookPartBytes: 128 * mebibyte,
  /** Tables pack 3 to 30 times. Small files are spared the test, since they cost little whatever their ratio. */
  packingRatio: 200,
  anyRatioBytes: 32 * mebibyte,
} as const;

export function rowTooLong(line: number): DataError {
  return new DataError(
    `line ${line} is longer than the limit of ${limits.rowBytes / mebibyte} MiB. Is this file a table?`,
  );
}

export function tooManyColumns(line: number): DataError {
  return new DataError(`line ${line} has more than the limit of ${limits.columns} columns.`);
}

export function checkUnpackedSize(unpacked: number, packed: number, limit: number): void {
  if (unpacked > limit) {
    throw new DataError(
      `it unpacks to more than the limit of ${limit / mebibyte} MiB. Split it, or drop it as plain CSV.`,
    );
  }
  if (unpacked > limits.anyRatioBytes && unpacked > packed * limits.packingRatio) {
    throw new DataError(
      `it unpacks to more than the limit of ${limits.packingRatio} times its size. If that is right, drop it as plain CSV.`,
    );
  }
}

import type { TestRow } from '../pipeline/load/model-tests.js';
import type { Column } from '../pipeline/pipeline.js';

/** The last digits of a double depend on the order in which it was summed. */
const closeEnough = (a: number, b: number): boolean =>
  Number.isFinite(a - b) && Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));

/**
 * Pairs each expected row with a different actual row that has its values, and gives the rows left over. An expected
 * row that lists few columns may fit several actual rows, so it gives up its partner when another row needs that one.
 */
export function unmatchedRows(
  columns: readonly Column[],
  expected: readonly TestRow[],
  actual: readonly TestRow[],
): { missing: TestRow[]; unexpected: TestRow[] } {
  const doubles = new Set(columns.flatMap(({ name, type }) => (type === 'double' ? name : [])));
  const fits = (wanted: TestRow, row: TestRow): boolean =>
    Object.entries(wanted).every(
      ([name, value]) =>
        value === row[name] || (doubles.has(name) && closeEnough(Number(value ?? NaN), Number(row[name] ?? NaN))),
    );
  const partners = new Map<TestRow, TestRow>();
  const pair = (wanted: TestRow, tried: Set<TestRow>): boolean => {
    const candidates = actual.filter((row) => fits(wanted, row));
    const freed = (row: TestRow): boolean => !tried.has(row) && pair(partners.get(row) ?? {}, tried.add(row));
    const found = candidates.find((row) => !partners.has(row)) ?? candidates.find(freed);
    if (found) partners.set(found, wanted);
    return found !== undefined;
  };
  const missing = expected.filter((wanted) => !pair(wanted, new Set()));
  return { missing, unexpected: actual.filter((row) => !partners.has(row)) };
}

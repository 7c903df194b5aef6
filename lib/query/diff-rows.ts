// Compares the rows of two versions of a table, on the columns that both have.
import type { Session } from '../engine/duckdb.js';
import { attachTable } from '../engine/views.js';
import type { Lake } from '../lake/lake.js';
import type { Manifest } from '../lake/manifest.js';
import { decimalShape, sqlType } from '../pipeline/column-type.js';
import { identifier, identifiers } from '../pipeline/quote.js';

export interface RowCounts {
  readonly added: number;
  readonly removed: number;
  readonly changed: number;
}

export interface RowChanges {
  readonly counts: RowCounts;
  /** The columns by which rows were matched. Without any, an edited row counts as one removed and one added. */
  readonly key: readonly string[];
  /** In how many rows each column changed. */
  readonly changedColumns: Readonly<Record<string, number>>;
}

const exactShape = (type: string) =>
  decimalShape(type) ?? { integer: { precision: 10, scale: 0 }, bigint: { precision: 19, scale: 0 } }[type];

/** A type that holds the values of both, so that 7 equals 7.00 when a column's type has changed. */
function commonType(a: string, b: string): string {
  if (a === b) return sqlType(a);
  const [first, second] = [exactShape(a), exactShape(b)];
  if (first && second) {
    const scale = Math.max(first.scale, second.scale);
    const digits = Math.max(first.precision - first.scale, second.precision - second.scale);
    return digits + scale <= 38 ? `DECIMAL(38, ${scale})` : 'DOUBLE';
  }
  if ((first || second) && [a, b].includes('double')) return 'DOUBLE';
  return [a, b].every((type) => type === 'date' || type === 'timestamp') ? 'TIMESTAMP' : 'VARCHAR';
}

async function compareByKey(session: Session, names: readonly string[], key: readonly string[]): Promise<RowChanges> {
  const others = names.filter((name) => !key.includes(name));
  const same = (name: string): string => `_old.${identifier(name)} IS NOT DISTINCT FROM _new.${identifier(name)}`;
  const changedIn = (columns: readonly string[]): string =>
    `count(*) FILTER (_old._side < _new._side AND NOT (${columns.map(same).join(' AND ') || 'true'}))`;
  const [row = {}] = await session.rows(`SELECT count(*) FILTER (_old._side IS NULL) AS _added,
      count(*) FILTER (_new._side IS NULL) AS _removed, ${changedIn(others)} AS _changed
      ${others.map((name) => `, ${changedIn([name])} AS ${identifier(name)}`).join('')}
    FROM _old FULL JOIN _new ON ${key.map(same).join(' AND ')}`);
  const changed = others.map((name) => [name, Number(row[name])] as const).filter(([, rows]) => rows > 0);
  return {
    counts: { added: Number(row._added), removed: Number(row._removed), changed: Number(row._changed) },
    key,
    changedColumns: Object.fromEntries(changed),
  };
}

/** A row that was there twice and is now there three times counts as one added. */
async function compareWholeRows(session: Session, names: readonly string[]): Promise<RowChanges> {
  const [row] = await session.rows(`SELECT sum(greatest(gained, 0)) AS added, sum(greatest(-gained, 0)) AS removed
    FROM (SELECT sum(_side) AS gained FROM (FROM _old UNION ALL FROM _new) GROUP BY ${identifiers(names) || '_side'})`);
  return {
    counts: { added: Number(row?.added), removed: Number(row?.removed), changed: 0 },
    key: [],
    changedColumns: {},
  };
}

/** Uses `key` only if it identifies the rows of both versions: it may be newer than one, or fail its check in a draft. */
export async function compareRows(
  session: Session,
  lake: Lake,
  before: Manifest,
  after: Manifest,
  key: readonly string[],
): Promise<RowChanges> {
  const shared = after.columns.flatMap(({ name, type }) => {
    const old = before.columns.find((column) => column.name === name);
    return old
      ? [{ name, cast: `CAST(${identifier(name)} AS ${commonType(old.type, type)}) AS ${identifier(name)}` }]
      : [];
  });
  const names = shared.map(({ name }) => name);
  let keyed = key.length > 0 && key.every((name) => names.includes(name));
  for (const [view, side, version] of [
    ['_old', -1, before],
    ['_new', 1, after],
  ] as const) {
    await attachTable(session, lake, version, `${view}_stored`);
    const columns = [`${side} AS _side`, ...shared.map(({ cast }) => cast)];
    await session.run(`CREATE TEMP VIEW ${view} AS SELECT ${columns.join(', ')} FROM ${view}_stored`);
    keyed &&= !(await session.count(`SELECT 1 FROM ${view} GROUP BY ${identifiers(key)} HAVING count(*) > 1 LIMIT 1`));
  }
  return keyed ? compareByKey(session, names, key) : compareWholeRows(session, names);
}

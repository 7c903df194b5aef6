import type { GoldTable, TableCheck } from '../pipeline.js';
import { identifier, identifiers } from '../quote.js';
import { repeatedKeyRows } from '../repeated-key.js';
import type { ModelCheckFile, ModelFile } from '../schema/model.js';
import { bareStatement, meaningful } from '../sql/tokens.js';
import type { Path, YamlFile } from './files.js';
import { intervalChecks } from './interval-checks.js';
import { prepareExpression, prepareQuery, type Scope } from './sql.js';

type CheckSql = Pick<TableCheck, 'sql' | 'failingRows' | 'rowByRow'>;

const rowsWhere = (table: string, condition: string): CheckSql => ({
  sql: `SELECT count(*) FROM ${table} WHERE ${condition}`,
  failingRows: { sql: `SELECT * FROM ${table} WHERE ${condition}` },
  rowByRow: true,
});

function declaredSql(table: string, { require, sql, same_count_as: other }: ModelCheckFile): CheckSql | undefined {
  if ([require, other, sql].filter(Boolean).length !== 1) return undefined;
  if (require) return rowsWhere(table, `NOT (${require}\n)`);
  if (other) {
    const difference = `SELECT abs((SELECT count(*) FROM ${table}) - (SELECT count(*) FROM ${identifier(other)}))`;
    return { sql: difference, failingRows: { sameCountAs: other } };
  }
  const rows = bareStatement(sql ?? '');
  return { sql: `SELECT count(*) FROM (${rows}\n) AS failing`, failingRows: { sql: rows } };
}

/** A model's declared checks, and those that its key and its columns imply, as SQL that DuckDB and Athena both run. */
export function buildChecks(
  name: string,
  { file, value, report, lineOf }: YamlFile<ModelFile>,
  scope: Scope,
  { key, history }: Partial<Pick<GoldTable, 'key' | 'history'>> = {},
): TableCheck[] {
  const table = identifier(name);
  const checks: TableCheck[] = [];
  const add = (path: Path, check: Omit<TableCheck, 'inputs' | 'place'>): void => {
    const { failingRows: rows } = check;
    // Its errors are those of the check's own SQL, which are reported below.
    const failingRows = 'sql' in rows ? { sql: prepareExpression(rows.sql, scope, () => {}) } : rows;
    const mentions = 'sql' in failingRows ? meaningful(failingRows.sql).filter((token) => token.name === name) : [];
    checks.push({
      ...check,
      failingRows,
      // A condition or a reference may look at the table a second time.
      rowByRow: check.rowByRow === true && mentions.length === 1,
      place: { file, line: lineOf(path) },
      ...prepareQuery(check.sql, scope, (message) => report(path, message)),
    });
  };
  const implied = (
    path: Path,
    checkName: string,
    description: string,
    sql: CheckSql & Pick<TableCheck, 'reference'>,
  ): void => add(path, { name: checkName, description, ...sql, action: 'fail' });

  const noOrphan = (path: Path, columnName: string, references: string): void => {
    const column = identifier(columnName);
    const [parentName = '', to = ''] = references.split('.');
    const [parent, parentColumn] = [parentName, to].map(identifier);
    const used = `SELECT ${column} AS reference, count(*) AS uses FROM ${table} GROUP BY ${column}`;
    const sql = `SELECT coalesce(sum(uses), 0) FROM (${used}) AS used
        WHERE NOT EXISTS (SELECT 1 FROM ${parent} AS parent WHERE parent.${parentColumn} = used.reference)`;
    const rows = `SELECT * FROM ${table} AS child
        WHERE NOT EXISTS (SELECT 1 FROM ${parent} AS parent WHERE parent.${parentColumn} = child.${column})`;
    implied(path, `${columnName}_no_orphan`, `${columnName} is in ${references}`, {
      sql,
      failingRows: { sql: rows },
      rowByRow: true,
      reference: { column: columnName, table: parentName, to },
    });
  };

  const unique = key ?? value.key;
  if (unique.length > 0) {
    const repeated = `SELECT count(*) AS copies FROM ${table} GROUP BY ${identifiers(unique)} HAVING count(*) > 1`;
    const sql = `SELECT coalesce(sum(copies - 1), 0) FROM (${repeated}) AS repeated`;
    const [description, failingRows] = [`(${unique.join(', ')}) is unique`, { sql: repeatedKeyRows(table, unique) }];
    add(['key'], { name: 'unique_key', description, sql, failingRows, action: 'fail', unique });
  }
  for (const [columnName, { required, references }] of Object.entries(value.columns)) {
    const column = identifier(columnName);
    const path = ['columns', columnName];
    if (required || value.key.includes(columnName)) {
      implied(path, `${columnName}_required`, `${columnName} is never NULL`, rowsWhere(table, `${column} IS NULL`));
    }
    if (references) noOrphan(path, columnName, references);
  }
  for (const [hub, { references }] of Object.entries(value.hubs ?? {})) noOrphan(['hubs', hub], hub, references);
  if (value.parent && history?.generated.hash_key) noOrphan(['parent'], history.generated.hash_key, value.parent);
  for (const check of history?.kind === 'scd2' ? intervalChecks(name, history) : []) {
    implied(['kind'], check.name, check.description, check);
  }
  for (const [checkName, check] of Object.entries(value.checks)) {
    const path = ['checks', checkName];
    const sql = declaredSql(table, check);
    if (check.fail_above !== undefined && check.action !== 'warn') report(path, 'fail_above goes with action: warn');
    if (!sql) report(path, 'expected one of require, same_count_as and sql');
    else {
      const description =
        check.description ||
        check.require ||
        (check.same_count_as ? `as many rows as ${check.same_count_as}` : checkName);
      const declared = check.require ?? check.sql;
      add(path, { name: checkName, description, ...sql, declared, action: check.action, failAbove: check.fail_above });
    }
  }
  return checks;
}

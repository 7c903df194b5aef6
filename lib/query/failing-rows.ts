// The rows behind a model's failed checks. They are stored nowhere: each check is run again on the versions that it saw.
import { readerSelect } from '../engine/confined.js';
import { hidingValues } from '../engine/errors.js';
import type { QueryResult } from '../engine/result.js';
import { castColumns } from '../engine/views.js';
import type { Draft } from '../lake/drafts.js';
import type { Lake } from '../lake/lake.js';
import type { Manifest } from '../lake/manifest.js';
import type { CheckResult, Release } from '../lake/releases.js';
import { DataError } from '../pipeline/errors.js';
import { renderSql, resolveParameters } from '../pipeline/parameters.js';
import type { GoldTable, History, Pipeline } from '../pipeline/pipeline.js';
import { identifier, identifiers, literal } from '../pipeline/quote.js';
import { repeatedKeyRows } from '../pipeline/repeated-key.js';
import { attachNamed, withReaderSession } from './tables.js';

type Versions = Readonly<Record<string, Manifest>>;

/** A check's name, and the query of the rows that fail it. */
interface Rule {
  readonly name: string;
  readonly sql: string;
}

/**
 * Two counts do not say which rows differ. The tables are matched on the model's key when both have it, and otherwise
 * on the columns that they share. With none, the two counts are all that can be shown.
 */
function countDifference(model: GoldTable, other: string, versions: Versions): string {
  const [own, theirs] = [model.name, other].map((name) => versions[name]?.columns ?? []);
  const shared = (own ?? []).filter(({ name, type }) =>
    theirs?.some((each) => each.name === name && each.type === type),
  );
  const [names, key] = [shared.map(({ name }) => name), model.history?.key ?? model.key];
  const matched = key.length > 0 && key.every((name) => names.includes(name)) ? key : names;
  const leading = matched.map((name) => `${identifier(name)}, `).join('');
  return `SELECT ${leading}count(*) FILTER (WHERE _own) AS rows_found, count(*) FILTER (WHERE NOT _own) AS rows_expected
    FROM (SELECT ${leading}true AS _own FROM ${identifier(model.name)} UNION ALL SELECT ${leading}false FROM ${identifier(other)})
    ${matched.length > 0 ? `GROUP BY ${identifiers(matched)}` : ''} HAVING rows_found <> rows_expected`;
}

function failedRules(model: GoldTable, results: readonly CheckResult[], versions: Versions): Rule[] {
  return results
    .filter(({ table, failing }) => table === model.name && failing > 0)
    .map(({ name }) => {
      const check = model.checks.find((each) => each.name === name);
      if (!check) throw new DataError(`${model.name} no longer has the check ${name}, which it failed. Run again.`);
      const { failingRows: rows } = check;
      return { name, sql: 'sql' in rows ? rows.sql : countDifference(model, rows.sameCountAs, versions) };
    });
}

/** A model with history is not built at all when its SQL gives a NULL or a repeated key, so its SQL is run again. */
function snapshotRules(model: GoldTable, { kind, key, snapshot }: History): Rule[] {
  const rows = `(${castColumns(snapshot, model.sql)})`;
  const nulls = key.map((column) => ({
    name: `${column}_required`,
    sql: `SELECT * FROM ${rows} WHERE ${identifier(column)} IS NULL`,
  }));
  return kind === 'hub' || kind === 'link'
    ? nulls
    : [...nulls, { name: 'unique_key', sql: repeatedKeyRows(rows, key) }];
}

/** What was checked last, or undefined when the last run stopped before it could check this model. */
function lastChecked(model: GoldTable, draft: Draft | undefined, release: Release | undefined) {
  if (!draft) {
    if (!release?.tables[model.name]) return undefined;
    return { ...release, rules: failedRules(model, release.checks, release.tables) };
  }
  const built = { tables: draft.tables, parameters: draft.run.parameters };
  if (model.history && draft.unbuilt.includes(model.name) && model.inputs.every((name) => draft.tables[name]))
    return { ...built, rules: snapshotRules(model, model.history) };
  const checked = draft.tables[model.name] && (draft.checks.length > 0 || model.checks.length === 0);
  return checked ? { ...built, rules: failedRules(model, draft.checks, draft.tables) } : undefined;
}

/** One result for each check that some rows failed. Without `values`, a row shows only the model's key. */
export async function failingRows(
  lake: Lake,
  pipeline: Pipeline,
  model: GoldTable,
  { draft, release }: { draft: Draft | undefined; release: Release | undefined },
  values: boolean,
): Promise<QueryResult[] | undefined> {
  const checked = lastChecked(model, draft, release);
  if (!checked) return undefined;
  const tables = Object.values(checked.tables).filter(({ layer }) => layer !== 'bronze');
  const parameters = { ...resolveParameters(pipeline.parameters), ...checked.parameters };
  const key = model.history?.key ?? model.key;
  const shown = new Set(['table', 'rule', ...key, 'rows_found', 'rows_expected']);
  const label = (rule: string): string => `${literal(model.name)} AS "table", ${literal(rule)} AS rule`;
  const columns = values ? '*' : `COLUMNS(${literal(`(?i)^(${[...shown].join('|')})$`)})`;
  return hidingValues(`The checks of ${model.name}`, () =>
    withReaderSession(lake, tables, async (session) => {
      const results = [await readerSelect(session, `SELECT ${label('')} WHERE false`)];
      for (const rule of checked.rules) {
        const sql = renderSql(rule.sql, pipeline.parameters, parameters);
        await attachNamed(session, lake, tables, sql);
        const rows = `SELECT ${columns} FROM (SELECT ${label(rule.name)}, * FROM (${sql}\n)) ORDER BY ALL`;
        results.push(await readerSelect(session, rows));
      }
      return results;
    }),
  );
}

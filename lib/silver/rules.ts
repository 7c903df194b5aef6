import { canBeUnreadable, describeExpected } from '../engine/values/index.js';
import type { Finding } from '../lake/manifest.js';
import type { Pipeline, SilverColumn, SilverTable, SourceColumn } from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';

export interface Rule extends Omit<Finding, 'rows' | 'action'> {
  /** `filter` sets a row aside without blame. */
  readonly action: Finding['action'] | 'filter';
  /** True for a row that breaks the rule. */
  readonly broken: string;
  /** The source column that the rule wants readable. */
  readonly reads?: string;
  /** The stored column that the rule wants free of identifiers. SQL cannot tell that, so rows are flagged afterwards. */
  readonly scans?: string;
}

/** The trimmed text that a typed column was read from. Users' names start with a letter, so this one is free. */
export const textOf = (column: SourceColumn): string => identifier(`_text_${column.name}`);

/** The column that is true for a row that breaks the warning at this index of the rules. */
export const warningFlag = (index: number): string => `_warning_${index}`;

/** The indexes of the rules that only warn. */
export const warningsAmong = (rules: readonly Rule[]): number[] =>
  rules.flatMap(({ action }, index) => (action === 'warn' ? index : []));

function requiredRule(name: string, from: string): Rule {
  const broken = `${identifier(name)} IS NULL`;
  return { rule: `${name}_required`, description: `${from} has a value`, action: 'reject', broken };
}

function columnRules(column: SourceColumn): Rule[] {
  const { name, from, value } = column;
  const readable: Rule = {
    rule: `${name}_unreadable`,
    description: `${from} is ${describeExpected(value)}`,
    action: column.unreadable,
    broken: `${textOf(column)} IS NOT NULL AND ${identifier(name)} IS NULL`,
    reads: name,
  };
  return [...(canBeUnreadable(value) ? [readable] : []), ...(column.required ? [requiredRule(name, from)] : [])];
}

function identifierRule({ maskIdentifiers }: Pipeline, { name }: SilverColumn): Rule {
  const outcome = maskIdentifiers ? 'those found were masked' : 'mask_identifiers: true would mask them';
  const description = `${name} holds no social security number, e-mail or phone number; ${outcome}`;
  return { rule: `${name}_identifiers`, description, action: 'warn', broken: 'false', scans: name };
}

const failuresFirst = (rules: Rule[]): Rule[] =>
  rules.toSorted((a, b) => Number(b.action === 'fail') - Number(a.action === 'fail'));

/** A row stops at the first of these that it breaks, warnings aside. `prepare` makes a user's expression runnable. */
export function rulesOf(pipeline: Pipeline, table: SilverTable, prepare = (sql: string): string => sql): Rule[] {
  const derivedKeys = table.key.filter((name) => table.derived.some((column) => column.name === name));
  const filter: Rule[] = table.where
    ? [{ rule: 'where', description: table.where, action: 'filter', broken: `(${prepare(table.where)}) IS NOT TRUE` }]
    : [];
  const checks = table.checks.map(({ name, description, action, require }) => ({
    rule: name,
    description: description || require,
    action,
    broken: `NOT (${prepare(require)})`,
  }));
  const scanned = pipeline.subject || pipeline.maskIdentifiers ? table.columns.filter((column) => column.scanned) : [];
  return [
    ...failuresFirst(table.sourceColumns.flatMap(columnRules)),
    ...filter,
    ...failuresFirst(checks),
    ...derivedKeys.map((name) => requiredRule(name, name)),
    ...scanned.map((column) => identifierRule(pipeline, column)),
  ];
}

export function duplicateKeyFinding(table: SilverTable, rows: number): Finding {
  const description = `no earlier, different row has the same ${table.key.join(', ')}`;
  return { rule: 'duplicate_key', description, action: table.duplicateKey, rows };
}

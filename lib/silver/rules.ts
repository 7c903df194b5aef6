import { canBeUnreadable, describeExpected } from '../engine/values/index.js';
import type { Finding } from '../lake/manifest.js';
import type { SilverTable, SourceColumn } from '../pipeline/pipeline.js';
import { identifier } from '../pipeline/quote.js';

export interface Rule extends Omit<Finding, 'rows' | 'action'> {
  /** `filter` sets a row aside without blame. */
  readonly action: Finding['action'] | 'filter';
  /** True for a row that breaks the rule. */
  readonly broken: string;
}

/** The trimmed text that a typed column was read from. Users' names start with a letter, so this one is free. */
export const textOf = (column: SourceColumn): string => identifier(`_text_${column.name}`);

function columnRules(column: SourceColumn): Rule[] {
  const { name, from, value } = column;
  const empty = `${identifier(name)} IS NULL`;
  const rules: Rule[] = [];
  if (canBeUnreadable(value)) {
    const broken = `${textOf(column)} IS NOT NULL AND ${empty}`;
    rules.push({
      rule: `${name}_unreadable`,
      description: `${from} is ${describeExpected(value)}`,
      action: column.unreadable,
      broken,
    });
  }
  if (column.required)
    rules.push({ rule: `${name}_required`, description: `${from} has a value`, action: 'reject', broken: empty });
  return rules;
}

const failuresFirst = (rules: Rule[]): Rule[] =>
  rules.toSorted((a, b) => Number(b.action === 'fail') - Number(a.action === 'fail'));

/** A row stops at the first of these that it breaks, warnings aside. `prepare` makes a user's expression runnable. */
export function rulesOf(table: SilverTable, prepare: (sql: string) => string): Rule[] {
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
  const keyRules = derivedKeys.map((name): Rule => {
    return {
      rule: `${name}_required`,
      description: `${name} has a value`,
      action: 'reject',
      broken: `${identifier(name)} IS NULL`,
    };
  });
  return [...failuresFirst(table.sourceColumns.flatMap(columnRules)), ...filter, ...failuresFirst(checks), ...keyRules];
}

export function duplicateKeyRule(table: SilverTable): Omit<Finding, 'rows'> {
  return {
    rule: 'duplicate_key',
    description: `no earlier, different row has the same ${table.key.join(', ')}`,
    action: table.duplicateKey,
  };
}

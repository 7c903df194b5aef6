// Counts the rows that break each rule, and says why values are unreadable.
import type { Session } from '../engine/duckdb.js';
import { cleanText, unreadableCause } from '../engine/values/index.js';
import { type Finding, type Part, sumFindings } from '../lake/manifest.js';
import { identifier } from '../pipeline/quote.js';
import { partIndex } from './reading.js';
import { type Rule, warningFlag, warningsAmong } from './rules.js';
import type { Reading } from './select.js';

/** The rows of one bronze part that break one rule. `part` is its index in the batch. */
export interface Broken {
  readonly part: number;
  readonly rule: Rule;
  readonly rows: number;
  readonly causes: string[] | undefined;
}

export type FileRejects = NonNullable<Part['rejectsByFile']>[number];

function causesQuery(readings: readonly Reading[], name: string, lines: string): string {
  const queries = readings.flatMap(({ relation, columns }) =>
    columns
      .filter((column) => column.name === name)
      .map(({ from, value }) => {
        const texts = `SELECT DISTINCT ${partIndex} AS part, ${cleanText(identifier(from), value)} AS text
          FROM ${relation} WHERE _line IN (${lines})`;
        return `SELECT DISTINCT part, ${unreadableCause('text', value)} AS cause FROM (${texts})`;
      }),
  );
  return `${queries.join(' UNION ALL ')} ORDER BY cause`;
}

/** A rule that stops rows is counted in `checked`, and a warning among the rows that are `kept`. */
export async function countBroken(session: Session, rules: readonly Rule[], readings: readonly Reading[]) {
  const rowsBreaking = (index: number): string =>
    rules[index]?.action === 'warn' ? `FROM kept WHERE ${warningFlag(index)}` : `FROM checked WHERE _rule = ${index}`;
  const lines = [
    'SELECT _line, _rule FROM checked WHERE _rule IS NOT NULL',
    ...warningsAmong(rules).map((index) => `SELECT _line, ${index} ${rowsBreaking(index)}`),
  ];
  const counts = await session.rows(
    `SELECT ${partIndex} AS part, _rule, count(*) AS n FROM (${lines.join(' UNION ALL ')}) GROUP BY ALL`,
  );
  const broken: Broken[] = [];
  for (const [index, rule] of rules.entries()) {
    const own = counts.filter(({ _rule }) => Number(_rule) === index);
    const query =
      own.length > 0 && rule.reads && causesQuery(readings, rule.reads, `SELECT _line ${rowsBreaking(index)}`);
    const found = query ? await session.rows(query) : undefined;
    for (const { part, n } of own) {
      const causes = found?.filter((each) => each.part === part).map(({ cause }) => String(cause));
      broken.push({ part: Number(part), rule, rows: Number(n), causes });
    }
  }
  return broken;
}

export function findingsOf(broken: readonly Omit<Broken, 'part'>[]): Finding[] {
  return broken.flatMap(({ rule: { rule, description, action }, rows, causes }) =>
    action === 'filter' ? [] : [{ rule, description, action, rows, causes }],
  );
}

/** The file's entry for the limit that applies to each file, if any of these findings rejects rows. */
export function rejectsOfFile({ name, counts }: Part, findings: readonly Finding[]): FileRejects[] {
  const rejecting = findings.filter(({ action }) => action !== 'warn');
  const rejected = rejecting.reduce((sum, { rows }) => sum + rows, 0);
  return rejected > 0 ? [{ name, read: counts.read, rejected, findings: rejecting }] : [];
}

/** The sum of a table's findings, with the causes of unreadable values written into their descriptions. */
export function explainedFindings(findings: readonly Finding[]): Finding[] {
  return sumFindings(findings).map(({ causes, ...finding }) =>
    causes?.length ? { ...finding, description: `${finding.description}; found ${causes.join('; and ')}` } : finding,
  );
}

/** One entry for each file. */
export function sumFileRejects(all: readonly FileRejects[]): FileRejects[] {
  const byName = new Map<string, FileRejects>();
  for (const file of all) {
    const { rejected = 0, findings = [] } = byName.get(file.name) ?? {};
    const sum = { rejected: rejected + file.rejected, findings: explainedFindings([...findings, ...file.findings]) };
    byName.set(file.name, { ...file, ...sum });
  }
  return [...byName.values()];
}

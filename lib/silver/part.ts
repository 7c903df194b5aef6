import type { Session } from '../engine/duckdb.js';
import { type Part, sumCounts, sumFindings } from '../lake/manifest.js';
import { UsageError } from '../pipeline/errors.js';
import { identifier, identifiers, literal } from '../pipeline/quote.js';
import type { Batch } from './batches.js';
import { identityColumns, removeDuplicates } from './duplicates.js';
import { countBroken, findingsOf, rejectsOfFile } from './findings.js';
import { protectTexts } from './free-text.js';
import { pseudonymBits } from './pseudonym.js';
import { quarantineRows } from './quarantine.js';
import { type Evidence, openParts } from './reading.js';
import { type Rule, rulesOf, warningFlag, warningsAmong } from './rules.js';
import { checkedRows, storedValue } from './select.js';
import { storeInBronze, storeRows, versionOf } from './store.js';
import type { SilverTask } from './task.js';

function rejectedRows(rules: readonly Rule[]): string {
  const names = `[${rules.map(({ rule, action }) => literal(action === 'filter' ? null : rule)).join(', ')}]`;
  return `FROM (SELECT _line, ${names}[_rule + 1] AS _rule FROM checked) WHERE _rule IS NOT NULL`;
}

/** Types, checks, protects and deduplicates one batch of bronze parts. Its counts go on from bronze's. */
export async function buildSilverPart(
  session: Session,
  task: SilverTask,
  batch: Batch,
  tableEvidence?: Evidence,
): Promise<Omit<Part, 'digest'>> {
  const { build, table, key } = task;
  const { readings, evidence } = await openParts(session, build, table, batch.bronze, tableEvidence);
  const pseudonym = (domain: string, text: string): string => {
    if (!key) throw new UsageError(`${table.name} needs the pseudonym key.`);
    return pseudonymBits(session, key, domain, text);
  };
  const rules = rulesOf(build.pipeline, table, readings[0].prepare);
  const checked = readings.map((reading) => checkedRows(table, { ...reading, pseudonym }, rules));
  // Rows are shuffled by a hash of what they store, so a row's place tells nothing that its values do not.
  const hashed = task.shuffled ? identityColumns(table) : [];
  const order = task.shuffled ? `ORDER BY hash(${identifiers(hashed)})` : '';
  await session.run(`CREATE TEMP TABLE checked AS FROM (${checked.join(' UNION ALL ')}) ${order};
    CREATE TEMP VIEW kept AS FROM checked WHERE _rule IS NULL`);
  // An order by the text as it was would let a reader test a guess at what was taken out of it.
  if ((await protectTexts(session, task, rules)).some((name) => hashed.includes(name)))
    await session.run(`CREATE OR REPLACE TEMP TABLE checked AS FROM checked ${order}`);
  const received = sumCounts(batch.bronze.map(({ counts }) => counts));
  const { duplicates, repeatsKey } = await removeDuplicates(session, task);
  const broken = await countBroken(session, rules, readings);
  const stoppedBy = (...actions: Rule['action'][]): number =>
    broken.reduce((sum, { rule, rows }) => sum + (actions.includes(rule.action) ? rows : 0), 0);
  const rejected = stoppedBy('reject', 'fail');

  // Both files are written in the order of `kept`, so a row has the same place in each.
  const inOrder = (columns: readonly string[]): string => `SELECT ${columns.join(', ')} FROM kept`;
  const values = table.columns.map((column) => `${storedValue(column)} AS ${identifier(column.name)}`);
  const earlier = (await build.released())?.parts.find(({ name }) => name === batch.name)?.files ?? [];
  const file = await storeRows(session, task, inOrder(values), earlier);
  const lines = inOrder(['_line', ...warningsAmong(rules).map(warningFlag)]);
  const rejectsOf = (bronze: Part, index: number) =>
    rejectsOfFile(bronze, [...bronze.findings, ...findingsOf(broken.filter(({ part }) => part === index))]);
  return {
    name: batch.name,
    version: versionOf(file),
    run: build.run.id,
    columns: table.columns.map(({ name, type, description }) => ({ name, type, description })),
    files: [file],
    counts: {
      read: received.read,
      written: file.rows,
      duplicates,
      rejected: received.rejected + rejected,
      filtered: received.filtered + stoppedBy('filter'),
    },
    findings: sumFindings([...batch.bronze.flatMap(({ findings }) => findings), ...findingsOf(broken)]),
    notes: [],
    quarantine: rejected > 0 ? await quarantineRows(session, task, batch, rejectedRows(rules)) : [],
    lines: table.duplicates === 'keep' ? undefined : await storeInBronze(session, task, 'lines', lines),
    rejectsByFile: table.source.kind === 'files' ? batch.bronze.flatMap(rejectsOf) : undefined,
    evidence,
    repeatsKey,
  };
}

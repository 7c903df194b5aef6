import type { RunSummary } from '../run/summary.js';
import { formatCount, formatTable } from './output.js';

export function taskTable({ tasks, tables }: RunSummary): string {
  const fields = ['read', 'written', 'duplicates', 'rejected', 'filtered'] as const;
  const rows = tasks.map(({ name, status, seconds }) => {
    const counts = tables[name];
    return [name, status, ...fields.map((field) => (counts ? formatCount(counts[field]) : '')), seconds.toFixed(1)];
  });
  return formatTable(['task', 'status', ...fields, 'seconds'], rows, (column) => column > 1);
}

const rowsOf = (count: number): string => `${formatCount(count)} ${count === 1 ? 'row' : 'rows'}`;

/** The warnings, rejected rows and notes of a run that succeeded. */
export function remarks({ findings, checks, notes, changes }: RunSummary): string[] {
  return [
    ...findings.map(({ table, rule, description, action, rows }) => {
      return `${action === 'warn' ? 'warning' : 'rejected'}: ${table}: ${rowsOf(rows)} against ${rule} (${description})`;
    }),
    ...checks
      .filter(({ status }) => status === 'warned')
      .map(({ table, name, description, failing, rows }) => {
        return `warning: ${table}: ${rowsOf(failing)} of ${formatCount(rows)} against ${name} (${description})`;
      }),
    ...notes.map(({ table, message }) => `note: ${table}: ${message}`),
    ...Object.entries(changes).map(([table, counts]) => {
      return `history: ${table}: ${Object.entries(counts)
        .map(([kind, count]) => `${formatCount(count)} ${kind}`)
        .join(', ')}`;
    }),
  ];
}

export function outcome({ status, release, seconds, checks, error }: RunSummary): string {
  if (status === 'partial')
    return 'Nothing was published: the lake has no release yet, and --only left some tables unbuilt.';
  if (status === 'draft')
    return `Built a draft in ${seconds.toFixed(1)} s, after ${checks.length} checks. Nothing was published: \`query --draft\` reads it.`;
  if (status !== 'published') {
    return `error: ${error ?? 'the run did not end'}\n${release ? `The release ${release} is committed; the next run finishes publishing it.` : 'Nothing was published.'}`;
  }
  return `Published release ${release} in ${seconds.toFixed(1)} s, after ${checks.length} checks.`;
}

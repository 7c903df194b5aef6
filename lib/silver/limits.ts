import type { Counts, Finding, Manifest } from '../lake/manifest.js';
import type { Limits } from '../pipeline/pipeline.js';

const percent = (share: number): string => `${Number((share * 100).toFixed(2))} %`;

function exceeds(rows: number, total: number, limit: number, graceRows: number): boolean {
  return rows > total * limit && (rows > graceRows || rows * 2 > total);
}

function describeRejects(
  subject: string,
  { rejected, read }: Pick<Counts, 'rejected' | 'read'>,
  findings: readonly Finding[],
  limit: number,
): string {
  const [most] = findings.filter(({ action }) => action === 'reject').sort((a, b) => b.rows - a.rows);
  const cause = most ? ` ${most.rows} of them break the rule ${most.rule} (${most.description}).` : '';
  return `${subject}: ${rejected} of ${read} rows were rejected (${percent(rejected / read)}; the limit is ${percent(limit)}).${cause}`;
}

/** Why a silver version must not be published, if it must not. `before` is left out when it may shrink. */
export function limitProblem(
  { file, limits }: { readonly file: string; readonly limits: Limits },
  manifest: Manifest,
  before: Manifest | undefined,
): string | undefined {
  const { name, counts, findings, rejectsByFile = [] } = manifest;
  const { rejected, shrink, graceRows } = limits;
  const advice = `\`lakehouse rejects\` lists the rows. Mend the source, or edit the column's type, the check or the limit in ${file}.`;
  const where = (rule: (each: Finding) => boolean): string => {
    const sources = rejectsByFile.filter((each) => each.findings.some(rule)).map((each) => each.name);
    return sources.length > 0 ? `${name} (${sources.slice(0, 3).join(', ')}${sources.length > 3 ? '…' : ''})` : name;
  };
  const fatal = findings.find(({ action }) => action === 'fail');
  if (fatal) {
    const subject = where(({ rule }) => rule === fatal.rule);
    return `${subject}: ${fatal.rows} of ${counts.read} rows break the rule ${fatal.rule} (${fatal.description}), which fails the run. ${advice}`;
  }
  if (exceeds(counts.rejected, counts.read, rejected, graceRows)) {
    return `${describeRejects(
      where(({ action }) => action === 'reject'),
      counts,
      findings,
      rejected,
    )} ${advice}`;
  }
  // One broken file must not hide among many sound ones. A database table is judged as a whole.
  const broken = rejectsByFile.find((each) => each.rejected > Math.max(graceRows, each.read * rejected));
  if (broken) return `${describeRejects(`${name} (${broken.name})`, broken, broken.findings, rejected)} ${advice}`;

  const comparable = before && JSON.stringify(before.parameters) === JSON.stringify(manifest.parameters);
  const had = comparable ? before.counts.written : 0;
  if (!exceeds(had - counts.written, had, shrink, graceRows)) return undefined;
  return (
    `${name} shrank from ${had} to ${counts.written} rows since the last release (the limit is ${percent(shrink)}). ` +
    'Check its source. If that is right, run again with --allow-shrink.'
  );
}

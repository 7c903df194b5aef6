// A person's rights, and the register of columns.
import { text } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import type { QueryResult } from '../../engine/result.js';
import { chooseRelease, currentRelease } from '../../lake/releases.js';
import { counted } from '../../pipeline/counted.js';
import { UsageError } from '../../pipeline/errors.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import { eraseSubject, type Receipt } from '../../privacy/erase.js';
import { exportSubject } from '../../privacy/export.js';
import { inventoryOf } from '../../privacy/inventory.js';
import { riskOf } from '../../privacy/risk.js';
import { validateSql } from '../../validate/index.js';
import { contextOf } from '../context.js';
import { type Format, writeResult } from '../formats.js';
import { formatOption, type LakeOptions, lakeCommand, lakeOf } from '../options.js';
import { formatCount, formatTable, print, printJson, tell, warn } from '../output.js';
import { withProgress } from '../progress.js';

interface EraseOptions extends LakeOptions {
  readonly subject?: string;
  readonly reapply?: boolean;
  readonly acceptList?: boolean;
  readonly json?: boolean;
}

const subjectOption = (): Option =>
  new Option('--subject <id>', "the person's number in the source; - reads it from standard input");

const numberOf = async (subject: string): Promise<string> =>
  subject === '-' ? (await text(process.stdin)).trim() : subject;

const nobodyFound = (pipeline: string): string => `Nobody was found in ${pipeline} under that number: check it.`;

function headline({ pipeline, erasedAt, found }: Receipt, hasNumber: boolean): string {
  if (!hasNumber) return `Applied the suppression list to every release of ${pipeline} at ${erasedAt}.`;
  if (!found) return `${nobodyFound(pipeline)} It is listed as of ${erasedAt}, so every later load leaves it out.`;
  return `Erased from ${pipeline} at ${erasedAt}. Every later load leaves this person out.`;
}

function countsText(heading: string, counts: Record<string, number>): string[] {
  const rows = Object.entries(counts).map(([table, count]) => [table, formatCount(count)]);
  return rows.length > 0 ? [formatTable(['table', heading], rows, (column) => column === 1)] : [];
}

function sameIdentityText(count: number): string[] {
  const records = count === 1 ? '1 other record has' : `${formatCount(count)} other records have`;
  return count > 0
    ? [`${records} the same identity under another number. Look in the source: each number needs its own request.`]
    : [];
}

function receiptText(receipt: Receipt, hasNumber: boolean): string {
  return [
    headline(receipt, hasNumber),
    ...countsText('rows removed', receipt.rows),
    ...countsText("other people's rows, kept without this number", receipt.sharedRows),
    ...sameIdentityText(receipt.sameIdentity),
    [
      `New release: ${receipt.release ?? 'none'}`,
      `Rewritten: ${counted(receipt.versionsRewritten, 'table version')}, in ${counted(receipt.releasesRewritten, 'release')}`,
      `Removed: ${counted(receipt.objectsRemoved, 'object')}, ${counted(receipt.oldObjectVersionsRemoved, 'old S3 object version')}, ${counted(receipt.queryResultsRemoved, 'query result')}`,
    ].join('\n'),
    `Not reached:\n${receipt.notReached.map((place) => `- ${place}`).join('\n')}`,
  ].join('\n\n');
}

async function erase(name: string, options: EraseOptions): Promise<void> {
  const { subject, reapply, acceptList } = options;
  if (subject === undefined && !reapply) throw new UsageError("required option '--subject <id>' not specified");
  const { context, stack } = await contextOf(loadPipeline(name), options);
  const number = subject === undefined ? undefined : await numberOf(subject);
  const receipt = await withProgress((onProgress) =>
    eraseSubject(context, number, { results: stack?.results, onProgress, acceptList }),
  );
  await (options.json ? printJson(receipt) : print(receiptText(receipt, number !== undefined)));
}

async function exportPerson(name: string, options: LakeOptions & { subject: string }): Promise<void> {
  const { context } = await contextOf(loadPipeline(name), options);
  const exported = await exportSubject(context, await numberOf(options.subject));
  if (!exported.found) tell(nobodyFound(exported.pipeline));
  for (const line of sameIdentityText(exported.sameIdentity)) tell(line);
  if (exported.sourcesWithoutBronze.length > 0) {
    const sources = exported.sourcesWithoutBronze.join(', ');
    tell(
      `This export lacks the rows as received from ${sources}, whose bronze is gone. Run the pipeline, then export again.`,
    );
  }
  await printJson(exported);
}

/** Entries as a table, with lists joined by commas. */
function tableOf<T extends object>(entries: readonly T[], names: readonly (keyof T & string)[]): QueryResult {
  async function* pages(): AsyncGenerator<string[][]> {
    yield entries.map((entry) => names.map((name) => [entry[name] ?? []].flat().join(', ')));
  }
  const kindOf = (name: keyof T) => (entries.some((entry) => typeof entry[name] === 'number') ? 'number' : 'text');
  return { columns: names.map((name) => ({ name, kind: kindOf(name) })), pages: pages() };
}

async function inventory(name: string, options: LakeOptions & { format: Format; risk?: boolean }): Promise<void> {
  const pipeline = loadPipeline(name);
  await validateSql(pipeline);
  const lake = await lakeOf(options);
  const show = <T extends object>(entries: readonly T[], names: readonly (keyof T & string)[]): Promise<void> =>
    options.format === 'json' ? printJson(entries) : writeResult(tableOf(entries, names), options.format);
  if (options.risk) {
    const entries = await riskOf(lake, pipeline, await chooseRelease(lake, pipeline.name));
    if (entries.length === 0)
      tell('No gold table is about people: none comes from the subject, or marks a `quasi_identifier`.');
    return show(entries, ['table', 'columns', 'counted', 'people', 'unique', 'under11', 'share']);
  }
  const entries = await inventoryOf(pipeline, await currentRelease(lake, pipeline.name), warn);
  return show(entries, [
    'source',
    'column',
    'type',
    'policy',
    'domain',
    'silver',
    'gold',
    'identifiers',
    'goldColumns',
  ]);
}

export function addPrivacyCommands(program: Command): void {
  lakeCommand(program, 'erase', 'remove one person from all that the lake retains, and from every later load')
    .addOption(subjectOption())
    .addOption(
      new Option('--reapply', 'after a restore: erase again everyone on the suppression list').conflicts('subject'),
    )
    .option('--accept-list', 'go on although the suppression list is missing or older than the lake')
    .option('--json', 'print the receipt as JSON')
    .action(erase);
  lakeCommand(program, 'export-subject', 'print, as JSON, all that the lake holds on one person')
    .addOption(subjectOption().makeOptionMandatory())
    .action(exportPerson);
  lakeCommand(program, 'inventory', 'list each source column with its policy and its lineage')
    .option('--risk', 'instead, give the share of people in each gold table who are in a group of fewer than 11')
    .addOption(formatOption())
    .action(inventory);
}

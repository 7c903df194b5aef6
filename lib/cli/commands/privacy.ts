// A person's rights, and the register of columns.
import { text } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import type { QueryResult } from '../../engine/result.js';
import { currentRelease } from '../../lake/releases.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import { withStreamTables } from '../../pipeline/stream.js';
import { eraseSubject, type Receipt } from '../../privacy/erase.js';
import { exportSubject } from '../../privacy/export.js';
import { type InventoryEntry, inventoryOf } from '../../privacy/inventory.js';
import { validateSql } from '../../validate/index.js';
import { contextOf } from '../context.js';
import { type Format, writeResult } from '../formats.js';
import { formatOption, type LakeOptions, lakeCommand, lakeOf } from '../options.js';
import { formatCount, formatTable, print, printJson } from '../output.js';
import { withProgress } from '../progress.js';

interface SubjectOptions extends LakeOptions {
  readonly subject: string;
  readonly json?: boolean;
}

const subjectOption = (): Option =>
  new Option(
    '--subject <id>',
    "the person's number in the source; - reads it from standard input",
  ).makeOptionMandatory();

const numberOf = async ({ subject }: SubjectOptions): Promise<string> =>
  subject === '-' ? (await text(process.stdin)).trim() : subject;

function receiptText(receipt: Receipt): string {
  const rows = Object.entries(receipt.rows).map(([table, count]) => [table, formatCount(count)]);
  return [
    `Erased from ${receipt.pipeline} at ${receipt.erasedAt}. Every later load leaves this person out.`,
    rows.length > 0
      ? formatTable(['table', 'rows removed'], rows, (column) => column === 1)
      : 'The lake held no row of theirs.',
    [
      `New release: ${receipt.release ?? 'none'}`,
      `Rewritten: ${receipt.versionsRewritten} table versions, in ${receipt.releasesRewritten} releases`,
      `Removed: ${receipt.objectsRemoved} objects, ${receipt.oldObjectVersionsRemoved} old S3 object versions, ${receipt.queryResultsRemoved} query results`,
    ].join('\n'),
    `Not reached:\n${receipt.notReached.map((place) => `- ${place}`).join('\n')}`,
  ].join('\n\n');
}

function inventoryResult(entries: readonly InventoryEntry[]): QueryResult {
  const names = ['source', 'column', 'type', 'policy', 'domain', 'silver', 'gold'] as const;
  async function* pages(): AsyncGenerator<string[][]> {
    yield entries.map((entry) => names.map((name) => [entry[name] ?? []].flat().join(', ')));
  }
  return { columns: names.map((name) => ({ name, kind: 'text' })), pages: pages() };
}

export function addRightsCommands(program: Command): void {
  lakeCommand(program, 'erase', 'remove one person from all that the lake retains, and from every later load')
    .addOption(subjectOption())
    .option('--json', 'print the receipt as JSON')
    .action(async (name: string, options: SubjectOptions) => {
      const { context, stack } = await contextOf(loadPipeline(name), options);
      const number = await numberOf(options);
      const receipt = await withProgress((onProgress) =>
        eraseSubject(context, number, { results: stack?.results, onProgress }),
      );
      await (options.json ? printJson(receipt) : print(receiptText(receipt)));
    });
  lakeCommand(program, 'export-subject', 'print, as JSON, all that the lake holds on one person')
    .addOption(subjectOption())
    .action(async (name: string, options: SubjectOptions) => {
      const { context } = await contextOf(loadPipeline(name), options);
      await printJson(await exportSubject(context, await numberOf(options)));
    });
  lakeCommand(program, 'inventory', 'list each source column with its policy and its lineage')
    .addOption(formatOption())
    .action(async (name: string, options: LakeOptions & { format: Format }) => {
      const pipeline = loadPipeline(name);
      await validateSql(pipeline);
      const entries = await inventoryOf(
        withStreamTables(pipeline),
        await currentRelease(await lakeOf(options), pipeline.name),
      );
      await (options.format === 'json' ? printJson(entries) : writeResult(inventoryResult(entries), options.format));
    });
}

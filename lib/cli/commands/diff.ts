import type { Command } from 'commander';
import { type Diff, diffLake, type TableDetails } from '../../query/diff.js';
import { loadToRead } from '../context.js';
import { type LakeOptions, lakeCommand, lakeOf } from '../options.js';
import { formatCount, formatTable, print, printJson, tell } from '../output.js';

function remarks({ status, key, changedColumns, addedColumns, removedColumns, changedTypes }: TableDetails): string[] {
  if (status !== 'changed') return [status === 'added' ? 'new table' : 'table removed'];
  const lists = {
    'new columns': addedColumns,
    'removed columns': removedColumns,
    'new types': Object.entries(changedTypes).map(([name, { from, to }]) => `${name} (${from} → ${to})`),
    'changed in': Object.entries(changedColumns).map(([name, rows]) => `${name} (${formatCount(rows)})`),
  };
  return [
    ...Object.entries(lists).flatMap(([title, items]) => (items.length > 0 ? `${title}: ${items.join(', ')}` : [])),
    ...(key.length === 0 ? ['no usable key: an edited row counts as removed and added'] : []),
  ];
}

async function show({ from, to, tables, details, notCompared }: Diff): Promise<void> {
  const rows = Object.entries(details).flatMap(([name, table]) => {
    const [first = '', ...others] = remarks(table);
    const counts = Object.values(tables[name] ?? {}).map(formatCount);
    return [[name, ...counts, first], ...others.map((remark) => ['', '', '', '', remark])];
  });
  const head = ['table', 'added', 'removed', 'changed', 'details'];
  if (rows.length > 0) await print(formatTable(head, rows, (column) => column > 0 && column < 4));
  const [differing, all] = [details, tables].map((each) => Object.keys(each).length);
  await print(`${rows.length > 0 ? '\n' : ''}From ${from} to ${to}, tables that differ: ${differing} of ${all}.`);
  if (notCompared.length > 0) tell(`Not compared, since the last run has not built them: ${notCompared.join(', ')}.`);
}

export function addDiffCommand(program: Command): void {
  lakeCommand(program, 'diff', 'count the rows and columns that differ between two releases, or with the draft')
    .argument('[from]', "a release's id, current or draft (default: the release before the current one)")
    .argument('[to]', 'the same (default: current)')
    .option('--json', 'print the result as JSON')
    .action(
      async (
        name: string,
        from: string | undefined,
        to: string | undefined,
        options: LakeOptions & { json?: boolean },
      ) => {
        const pipeline = loadToRead(name);
        const diff = await diffLake(await lakeOf(options), pipeline, from, to);
        await (options.json ? printJson(diff) : show(diff));
      },
    );
}

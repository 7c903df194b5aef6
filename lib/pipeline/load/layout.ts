import type { Column, Table } from '../pipeline.js';
import type { ModelLayout } from '../schema/model.js';
import type { PipelineFile, TrialLayout } from '../schema/pipeline.js';
import type { Path, YamlFile } from './files.js';
import { unknownName } from './problems.js';

type Report = YamlFile<unknown>['report'];

/** What holds for a model's layout and for a trial layout alike. */
function checkColumns(layout: TrialLayout, columns: readonly Column[], path: Path, report: Report): void {
  const names = columns.map(({ name }) => name);
  for (const part of ['partitions', 'sort'] as const) {
    for (const [name = ''] of layout[part].map((entry) => entry.split(' '))) {
      if (!names.includes(name)) report([...path, part], unknownName('column', name, names));
    }
  }
  if (names.length > 0 && names.every((name) => layout.partitions.includes(name)))
    report([...path, 'partitions'], 'expected at least one column that is not a partition');
}

export function checkModelLayout(layout: ModelLayout, columns: readonly Column[], report: Report): void {
  const partitions = Object.keys(layout.partitions);
  checkColumns({ ...layout, partitions }, columns, ['layout'], report);
  for (const [name, values] of Object.entries(layout.partitions)) {
    const path = ['layout', 'partitions', name];
    const wanted = 'values' in values ? 'text' : 'integer';
    if (columns.some((column) => column.name === name && column.type !== wanted))
      report(path, `such a partition needs a column of type ${wanted}`);
    if ('from' in values && values.from > values.to) report(path, 'from comes after to');
  }
  if (partitions.length > 0 && columns.some(({ name }) => name === 'version')) {
    const message = 'a partitioned table cannot have a column named version: its folders are named version=<id>';
    report(['layout', 'partitions'], message);
  }
}

export function checkTrialLayouts({ value, report }: YamlFile<PipelineFile>, tables: readonly Table[]): void {
  const columnsOf = new Map(tables.flatMap((table) => (table.layer === 'bronze' ? [] : [[table.name, table.columns]])));
  for (const [table, layout] of Object.entries(value.trial_layouts)) {
    const columns = columnsOf.get(table);
    if (columns) checkColumns(layout, columns, ['trial_layouts', table], report);
    else report(['trial_layouts', table], unknownName('table', table, columnsOf.keys()));
  }
}

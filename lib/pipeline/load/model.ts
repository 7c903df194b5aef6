import { storedType } from '../column-type.js';
import type { Column, GoldTable } from '../pipeline.js';
import { type ModelFile, type ModelLayout, modelSchema } from '../schema/model.js';
import { type Reading, readYaml, type YamlFile } from './files.js';
import { buildHistory, checkHistorySettings } from './history.js';
import { buildChecks } from './model-checks.js';
import { unknownName } from './problems.js';
import { readQuery, type Scope } from './sql.js';

function checkLayout(layout: ModelLayout, columns: readonly Column[], report: YamlFile<unknown>['report']): void {
  const types = new Map(columns.map((column) => [column.name, column.type]));
  const partitions = Object.entries(layout.partitions);
  for (const [name, values] of partitions) {
    const path = ['layout', 'partitions', name];
    const wanted = 'values' in values ? 'text' : 'integer';
    if (!types.has(name)) report(path, unknownName('column', name, types.keys()));
    else if (types.get(name) !== wanted) report(path, `such a partition needs a column of type ${wanted}`);
    if ('from' in values && values.from > values.to) report(path, 'from comes after to');
  }
  if (partitions.length > 0 && types.has('version')) {
    report(
      ['layout', 'partitions'],
      "a partitioned table cannot have a column named version: its folder's name is one",
    );
  }
  if (partitions.length >= columns.length) report(['columns'], 'expected at least one column that is not a partition');
  for (const [name = ''] of layout.sort.map((entry) => entry.split(' '))) {
    if (!types.has(name)) report(['layout', 'sort'], unknownName('column', name, types.keys()));
  }
}

function buildModel(name: string, yaml: YamlFile<ModelFile>, scope: Scope): Omit<GoldTable, 'file' | 'sql' | 'inputs'> {
  const { description, group, engine, kind, key, layout } = yaml.value;
  const columns = Object.entries(yaml.value.columns).map(([columnName, column]) => ({
    name: columnName,
    type: storedType(column.type),
    description: column.description,
  }));
  const names = columns.map((column) => column.name);
  for (const each of key.filter((k) => !names.includes(k))) yaml.report(['key'], unknownName('column', each, names));
  checkHistorySettings(yaml);
  const stored = kind === 'table' ? { columns, key } : buildHistory(yaml, kind, columns);
  checkLayout(layout, stored.columns, yaml.report);
  return {
    layer: 'gold',
    name,
    description,
    group,
    engine,
    ...stored,
    quasiIdentifiers: names.filter((each) => yaml.value.columns[each]?.quasi_identifier),
    layout,
    checks: buildChecks(name, yaml, scope, stored),
  };
}

export function readModel(reading: Reading, name: string, scope: Scope): GoldTable | undefined {
  const yaml = readYaml(reading, `gold/${name}.yml`, modelSchema);
  const query = readQuery(reading, `gold/${name}.sql`, scope);
  if (/^(bronze|silver)_|^(checks|publish|releases)$/.test(name)) yaml?.report([], `the name ${name} is reserved`);
  const model = yaml && buildModel(name, yaml, scope);
  return model && query && { ...model, ...query };
}

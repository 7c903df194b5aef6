import { join } from 'node:path';
import { storedType } from '../column-type.js';
import type { GoldTable } from '../pipeline.js';
import { type ModelFile, modelSchema } from '../schema/model.js';
import { type LoadContext, readYaml, type YamlFile } from './files.js';
import { buildHistory, checkHistorySettings } from './history.js';
import { checkModelLayout } from './layout.js';
import { buildChecks } from './model-checks.js';
import { unknownName } from './problems.js';
import { readQuery, type Scope } from './sql.js';

/** A model's SQL, which can be read even when its .yml is missing or wrong. */
export interface ModelSource extends Pick<GoldTable, 'name' | 'file' | 'sql' | 'inputs'> {
  /** Where its .yml is, or should be. */
  readonly yamlPath: string;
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
  if (columns.length === 0) yaml.report(['columns'], 'expected at least one column');
  checkHistorySettings(yaml);
  const stored = kind === 'table' ? { columns, key } : buildHistory(yaml, kind, columns);
  checkModelLayout(layout, stored.columns, yaml.report);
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

/** `stem` is the path of the model's two files, less their extension. `table` needs both of them. */
export function readModel(
  context: LoadContext,
  name: string,
  stem: string,
  scope: Scope,
): { source?: ModelSource; table?: GoldTable } {
  const ifMissing = '`lakehouse validate --write` writes it from the SQL';
  const yaml = readYaml(context, `${stem}.yml`, modelSchema, { ifMissing });
  const query = readQuery(context, `${stem}.sql`, scope);
  if (/^(bronze|silver)_|^(checks|publish|releases)$/.test(name)) yaml?.report([], `the name ${name} is reserved`);
  const model = yaml && buildModel(name, yaml, scope);
  return {
    source: query && { name, ...query, yamlPath: join(context.folder, `${stem}.yml`) },
    table: model && query && { ...model, ...query },
  };
}

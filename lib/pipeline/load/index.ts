import { existsSync, readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UsageError } from '../errors.js';
import { dependencyOrder } from '../order.js';
import { packageRoot } from '../package-root.js';
import { type Parameters, readParameter } from '../parameters.js';
import type { GoldTable, Limits, NamedQuery, Pipeline, Table } from '../pipeline.js';
import { namePattern } from '../schema/fields.js';
import { type PipelineFile, pipelineSchema, querySchema } from '../schema/pipeline.js';
import { silverSchema } from '../schema/silver.js';
import { namesUnder, type Reading, readYaml, type YamlFile } from './files.js';
import { readModel } from './model.js';
import { DefinitionError, unknownName } from './problems.js';
import { readReport } from './report.js';
import { buildSilver, withLimits } from './silver.js';
import { buildSource } from './sources.js';
import { readMacros, readQuery, type Scope } from './sql.js';
import { readStreams } from './stream.js';
import { checkSubject } from './subject.js';
import { checkTrialLayouts } from './trial-layouts.js';

const defaultLimits: Limits = { rejected: 0.05, shrink: 0.5, graceRows: 0 };

function findFolder(nameOrPath: string): string {
  const shipped = join(packageRoot(), 'sql');
  const named = namePattern.test(nameOrPath) ? [resolve('sql', nameOrPath), join(shipped, nameOrPath)] : [];
  const folder = [resolve(nameOrPath), ...named].find((path) => existsSync(join(path, 'pipeline.yml')));
  if (folder) return folder;
  const names = existsSync(shipped) ? readdirSync(shipped).join(', ') : '';
  throw new UsageError(`No pipeline ${nameOrPath}: give a folder that holds a pipeline.yml, or one of ${names}.`);
}

function checkDefaults({ value, report }: YamlFile<{ parameters: Parameters }>): void {
  for (const [name, parameter] of Object.entries(value.parameters)) {
    if (readParameter(parameter, parameter.default) === undefined) {
      report(['parameters', name, 'default'], `"${parameter.default}" is not of the type ${parameter.type}`);
    }
  }
}

function readSourceTables(reading: Reading, root: YamlFile<PipelineFile> | undefined, scope: Scope): Table[] {
  const silvers = namesUnder(reading, 'silver').map((name) => {
    const yaml = readYaml(reading, `silver/${name}.yml`, silverSchema);
    return { name: `silver_${name}`, yaml, source: yaml?.value.source ?? name };
  });
  if (!root) return [];
  const sources = Object.keys(root.value.sources);
  for (const { yaml, source } of silvers.filter((silver) => !sources.includes(silver.source))) {
    yaml?.report(['source'], unknownName('source', source, sources));
  }
  return Object.entries(root.value.sources).flatMap(([name, declared]): Table[] => {
    const [silver, second] = silvers.filter((each) => each.source === name);
    second?.yaml?.report(['source'], `${name} is already read by ${silver?.name}: a source has one silver table`);
    if (declared.files && !declared.layouts && !silver) {
      root.report(['sources', name], `its columns are not listed: add silver/${name}.yml`);
    }
    const source = buildSource(root, name, declared, silver?.yaml);
    const group = source.kind === 'postgres' ? 'bronze_postgres' : 'bronze_csv';
    const { description } = declared;
    const bronze: Table = { layer: 'bronze', name: `bronze_${name}`, description, group, inputs: [], source };
    const limits = withLimits(defaultLimits, root.value.limits);
    return silver?.yaml ? [bronze, buildSilver(silver.name, silver.yaml, source, scope, limits)] : [bronze];
  });
}

function readNamedQuery(reading: Reading, name: string, scope: Scope): NamedQuery[] {
  const yaml = readYaml(reading, `queries/${name}.yml`, querySchema);
  if (yaml) checkDefaults(yaml);
  const parameters = yaml && scope.parameters && { ...scope.parameters, ...yaml.value.parameters };
  const query = readQuery(reading, `queries/${name}.sql`, { ...scope, parameters });
  return yaml && query ? [{ name, ...yaml.value, ...query, parameters: parameters ?? {} }] : [];
}

function orderModels(reading: Reading, models: readonly GoldTable[]): GoldTable[] {
  const { ordered, cycle } = dependencyOrder(models);
  const message = `models read each other in a circle: ${cycle.map((model) => model.name).join(' → ')}`;
  if (cycle[0]) reading.problems.push({ file: cycle[0].file, line: 1, message });
  return ordered;
}

/** Loads a pipeline by its name under sql/, or by its folder. Throws every error of the definition at once. */
export function loadPipeline(nameOrPath: string): Pipeline {
  const reading: Reading = { folder: findFolder(nameOrPath), problems: [] };
  const root = readYaml(reading, 'pipeline.yml', pipelineSchema);
  const name = root?.value.name ?? basename(reading.folder).toLowerCase().replace(/[ -]+/g, '_');
  if (!namePattern.test(name)) root?.report([], `the folder's name cannot name a database: add name: my_pipeline`);
  if (root) checkDefaults(root);

  const modelNames = namesUnder(reading, 'gold');
  const silverNames = namesUnder(reading, 'silver').map((each) => `silver_${each}`);
  const scope: Scope = {
    macros: readMacros(reading),
    parameters: root?.value.parameters,
    tables: new Set([...silverNames, ...modelNames]),
  };
  const sourceTables = readSourceTables(reading, root, scope);
  const models = orderModels(
    reading,
    modelNames.flatMap((each) => readModel(reading, each, scope) ?? []),
  );
  const queryNames = namesUnder(reading, 'queries');
  const streams = root ? readStreams(root, [...sourceTables, ...models], scope, queryNames) : [];
  const totalNames = Object.values(root?.value.streams ?? {}).flatMap(({ totals }) => Object.keys(totals));
  // Analysts run the named queries, and they see gold alone.
  const analysts = { ...scope, tables: new Set([...modelNames, ...totalNames]) };
  const queries = queryNames.flatMap((each) => readNamedQuery(reading, each, analysts));
  const report = readReport(reading, sourceTables);
  if (root && reading.problems.length === 0) checkSubject(root, sourceTables);
  if (root && reading.problems.length === 0) checkTrialLayouts(root, [...sourceTables, ...models]);
  if (!root || reading.problems.length > 0) throw new DefinitionError(reading.problems);

  const bronzeFirst = sourceTables.toSorted((a, b) => a.layer.localeCompare(b.layer));
  return {
    name,
    description: root.value.description,
    folder: reading.folder,
    keepReleases: root.value.keep_releases,
    timeZone: root.value.time_zone,
    maskIdentifiers: root.value.mask_identifiers,
    limits: withLimits(defaultLimits, root.value.limits),
    parameters: root.value.parameters,
    tables: [...bronzeFirst, ...models.filter((model) => !streams.some((stream) => stream.model === model))],
    streams,
    queries,
    report,
    trialLayouts: new Map(Object.entries(root.value.trial_layouts)),
    subject: root.value.subject,
  };
}

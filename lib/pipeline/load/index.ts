import { basename, parse, relative, sep } from 'node:path';
import { dependencyOrder } from '../order.js';
import { type Parameters, readParameter } from '../parameters.js';
import type { Limits, NamedQuery, Pipeline, Table } from '../pipeline.js';
import { namePattern } from '../schema/fields.js';
import { type PipelineFile, pipelineSchema, querySchema } from '../schema/pipeline.js';
import { silverSchema } from '../schema/silver.js';
import { type LoadContext, readYaml, type YamlFile } from './files.js';
import { definitionsUnder } from './folders.js';
import { checkTrialLayouts } from './layout.js';
import { findFolder } from './locate.js';
import { type ModelSource, readModel } from './model.js';
import { DefinitionError, type Problem, unknownName } from './problems.js';
import { readReport } from './report.js';
import { buildSilver, withLimits } from './silver.js';
import { buildSource } from './sources.js';
import { readMacros, readQuery, type Scope } from './sql.js';
import { readStreams } from './stream.js';
import { checkSubject } from './subject.js';

const defaultLimits: Limits = { rejected: 0.05, shrink: 0.5, graceRows: 0 };

function checkDefaults({ value, report }: YamlFile<{ parameters: Parameters }>): void {
  for (const [name, parameter] of Object.entries(value.parameters)) {
    if (readParameter(parameter, parameter.default) === undefined) {
      report(['parameters', name, 'default'], `"${parameter.default}" is not of the type ${parameter.type}`);
    }
  }
}

function readSourceTables(
  context: LoadContext,
  root: YamlFile<PipelineFile> | undefined,
  stems: ReadonlyMap<string, string>,
  scope: Scope,
): Table[] {
  const silvers = [...stems].map(([name, stem]) => {
    const yaml = readYaml(context, `${stem}.yml`, silverSchema);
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

function readNamedQuery(context: LoadContext, name: string, stem: string, scope: Scope): NamedQuery[] {
  const yaml = readYaml(context, `${stem}.yml`, querySchema);
  if (yaml) checkDefaults(yaml);
  const parameters = yaml && scope.parameters && { ...scope.parameters, ...yaml.value.parameters };
  const query = readQuery(context, `${stem}.sql`, { ...scope, parameters });
  return yaml && query ? [{ name, ...yaml.value, ...query, parameters: parameters ?? {} }] : [];
}

function orderModels(context: LoadContext, models: readonly ModelSource[]): ModelSource[] {
  const { ordered, cycle } = dependencyOrder(models);
  const message = `models read each other in a circle: ${cycle.map((model) => model.name).join(' → ')}`;
  if (cycle[0]) context.problems.push({ file: cycle[0].file, line: 1, message });
  return ordered;
}

export interface Definition {
  /** What could be read. It can be run only when there is no problem. */
  readonly pipeline: Pipeline;
  readonly problems: readonly Problem[];
  /** Every model that has SQL, finished or not, each after the models that it reads. */
  readonly models: readonly ModelSource[];
}

/** Reads as much of a definition as it can. It throws only when pipeline.yml itself cannot be used. */
export function readPipeline(nameOrPath: string): Definition {
  const context: LoadContext = { folder: findFolder(nameOrPath), problems: [] };
  const root = readYaml(context, 'pipeline.yml', pipelineSchema);
  const name = root?.value.name ?? basename(context.folder).toLowerCase().replace(/[ -]+/g, '_');
  if (!namePattern.test(name)) root?.report([], `the folder's name cannot name a database: add name: my_pipeline`);
  if (root) checkDefaults(root);

  const silverStems = definitionsUnder(context, 'silver');
  const modelStems = definitionsUnder(context, 'gold');
  const queryStems = definitionsUnder(context, 'queries');
  const [modelNames, queryNames] = [[...modelStems.keys()], [...queryStems.keys()]];
  const scope: Scope = {
    macros: readMacros(context),
    parameters: root?.value.parameters,
    tables: new Set([...[...silverStems.keys()].map((each) => `silver_${each}`), ...modelNames]),
  };
  const sourceTables = readSourceTables(context, root, silverStems, scope);
  const read = new Map([...modelStems].map(([model, stem]) => [model, readModel(context, model, stem, scope)]));
  const sources = orderModels(
    context,
    [...read.values()].flatMap(({ source }) => source ?? []),
  );
  const models = sources.flatMap((source) => read.get(source.name)?.table ?? []);
  const streams = root ? readStreams(root, [...sourceTables, ...models], scope, queryNames) : [];
  const totalNames = Object.values(root?.value.streams ?? {}).flatMap(({ totals }) => Object.keys(totals));
  // Analysts run the named queries, and they see gold alone.
  const analysts = { ...scope, tables: new Set([...modelNames, ...totalNames]) };
  const queries = [...queryStems].flatMap(([query, stem]) => readNamedQuery(context, query, stem, analysts));
  const report = readReport(context, [...sourceTables, ...models], queryNames, queries);
  if (root && context.problems.length === 0) checkSubject(root, sourceTables);
  if (root && context.problems.length === 0) checkTrialLayouts(root, [...sourceTables, ...models]);
  if (!root || !namePattern.test(name)) throw new DefinitionError(context.problems);

  const bronzeFirst = sourceTables.toSorted((a, b) => a.layer.localeCompare(b.layer));
  const pipeline: Pipeline = {
    name,
    description: root.value.description,
    folder: context.folder,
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
  return { pipeline, problems: context.problems, models: sources };
}

/** Loads a pipeline by its name under sql/, or by its folder. Throws every error of the definition at once. */
export function loadPipeline(nameOrPath: string): Pipeline {
  const { pipeline, problems } = readPipeline(nameOrPath);
  if (problems.length > 0) throw new DefinitionError(problems);
  return pipeline;
}

/**
 * Loads a pipeline to read what it has already built, which an unfinished model must not prevent. With the name of a
 * query, it still throws the errors of that query and of the macros.
 */
export function loadForReading(nameOrPath: string, query?: string): Definition {
  const definition = readPipeline(nameOrPath);
  const blocking = definition.problems.filter(({ file }) => {
    const [subfolder] = relative(definition.pipeline.folder, file).split(sep);
    return subfolder === 'macros' || (subfolder === 'queries' && parse(file).name === query?.toLowerCase());
  });
  if (query !== undefined && blocking.length > 0) throw new DefinitionError(blocking);
  return definition;
}

// What a program can rely on, as lists of names. The same functions describe a release and this code.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const sorted = (names: string[]) => [...new Set(names)].sort();

/** Every field of a JSON value, with its type: `tasks[].name string`. */
export function fieldsOf(value, path = ''): string[] {
  if (Array.isArray(value)) return sorted(value.flatMap((item) => fieldsOf(item, `${path}[]`)));
  if (value === null) return [];
  if (typeof value !== 'object') return [`${path} ${typeof value}`];
  return sorted(Object.entries(value).flatMap(([name, each]) => fieldsOf(each, path ? `${path}.${name}` : name)));
}

function settingsOf(schema, path: string): string[] {
  const below = [...(schema.anyOf ?? []), ...(schema.oneOf ?? []), schema.items ?? []].flat();
  return [
    path,
    ...(schema.enum ?? []).map((value) => `${path}=${value}`),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, each]) => settingsOf(each, `${path}.${name}`)),
    ...(typeof schema.additionalProperties === 'object' ? settingsOf(schema.additionalProperties, `${path}.*`) : []),
    ...below.flatMap((each) => settingsOf(each, path)),
  ];
}

/** Runs the command line in this process, and returns what it prints. */
async function printedBy(main, args: string[]): Promise<string> {
  const output = { stdout: '', stderr: '' };
  const writes = { stdout: process.stdout.write, stderr: process.stderr.write };
  for (const name of ['stdout', 'stderr']) {
    process[name].write = (text, ...rest) => {
      output[name] += text;
      rest.find((each) => typeof each === 'function')?.();
      return true;
    };
  }
  try {
    await main(args);
  } finally {
    for (const name of ['stdout', 'stderr']) process[name].write = writes[name];
  }
  const { exitCode } = process;
  process.exitCode = undefined;
  if (exitCode) throw new Error(`lakehouse ${args.join(' ')} exited with ${exitCode}: ${output.stderr}`);
  return output.stdout;
}

export const callOn =
  (main, pipeline: string, lake: string) =>
  (command: string, ...args: string[]) =>
    printedBy(main, [command, pipeline, ...args, ...(command === 'plan' ? [] : ['--lake', lake])]);

export async function commandsOf(main): Promise<string[]> {
  const listed = (await printedBy(main, ['--help'])).matchAll(/^ {2}([a-z][a-z-]+)(?= [[<]| {2})/gm);
  const names: string[] = [];
  for (const [, command] of [...listed].filter(([, name]) => name !== 'help')) {
    const flags = (await printedBy(main, [command, '--help'])).matchAll(/^ {2}(?:-\w, )?(--[a-z-]+)/gm);
    names.push(command, ...[...flags].map(([, flag]) => `${command} ${flag}`));
  }
  return names;
}

/** Resources that hold data, or that people refer to. CloudFormation replaces one whose id or name changes. */
const stateful =
  /^AWS::(S3::Bucket|KMS::Key|SecretsManager::Secret|Logs::LogGroup|Glue::Database|RDS::DBInstance|SQS::Queue|SNS::Topic|Athena::WorkGroup|IAM::ManagedPolicy|StepFunctions::StateMachine)$/;

function stackOf(root: string, { App, LakehouseStack, readSettings }, outdir: string) {
  const { context } = JSON.parse(readFileSync(join(root, 'cdk.json'), 'utf8'));
  const chosen = { 'aws:cdk:bundling-stacks': [], demo: true, pipelines: 'retail,sales' };
  const app = new App({ outdir, treeMetadata: false, context: { ...context, ...chosen } });
  const { artifactId } = new LakehouseStack(app, readSettings(app.node));
  const { Resources, Outputs } = app.synth().getStackArtifact(artifactId).template;
  const nameOf = (given = {}) =>
    given.Name ?? given.BucketName ?? given.LogGroupName ?? given.StateMachineName ?? given.DatabaseInput?.Name;
  return {
    resources: Object.entries(Resources)
      .filter(([, { Type }]) => stateful.test(Type))
      .map(([id, { Type, Properties }]) => `${Type} ${id} ${JSON.stringify(nameOf(Properties) ?? null)}`),
    outputs: Object.keys(Outputs),
  };
}

/** `load` imports a module of lib/. */
export async function interfaceOf(root: string, load, { App }, outdir: string) {
  const source = (path: string) => readFileSync(join(root, 'lib', path), 'utf8');
  const library = await load('index');
  const shipped = readdirSync(join(root, 'sql')).map((name) => library.loadPipeline(join(root, 'sql', name)));
  const lists = {
    exports: Object.keys(library),
    types: [...(source('index.ts') + source('infra/index.ts')).matchAll(/\b[A-Z]\w+(?=[, ])/g)].map(([name]) => name),
    props: [...source('infra/props.ts').matchAll(/readonly (\w+\??):/g)].map(([, name]) => name),
    commands: await commandsOf((await load('cli/program')).main),
    settings: readdirSync(join(root, 'schema')).flatMap((file) =>
      settingsOf(JSON.parse(readFileSync(join(root, 'schema', file), 'utf8')), file.replace('.json', '')),
    ),
    columns: shipped.flatMap(({ name, tables, streams }) =>
      [...tables, ...streams.flatMap(({ model, totals }) => [model, ...totals])].flatMap((table) =>
        (table.columns ?? []).map((column) => `${name}.${table.name}.${column.name} ${column.type}`),
      ),
    ),
    queries: shipped.flatMap(({ name, queries }) => queries.map((query) => `${name}.${query.name}`)),
    ...stackOf(root, { App, ...(await load('infra/stack')), ...(await load('infra/context')) }, outdir),
  };
  return Object.fromEntries(Object.entries(lists).map(([kind, names]) => [kind, sorted(names)]));
}

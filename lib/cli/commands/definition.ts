// The commands that read a definition and no lake.
import type { Command } from 'commander';
import { counted } from '../../pipeline/counted.js';
import { taskGraph } from '../../pipeline/graph.js';
import { ignoredFiles } from '../../pipeline/load/ignored-files.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import { loadModelTests } from '../../pipeline/load/model-tests.js';
import { DefinitionError, type Problem, problemLines } from '../../pipeline/load/problems.js';
import { type Pipeline, tablesIn } from '../../pipeline/pipeline.js';
import { streamTableNames } from '../../pipeline/stream.js';
import { validateSql } from '../../validate/index.js';
import { pipelineCommand } from '../options.js';
import { formatTable, print, printJson, tell } from '../output.js';

function planTable(pipeline: Pipeline): string {
  const { stages } = taskGraph(pipeline);
  const origin = (name: string): string | undefined => {
    const source = tablesIn(pipeline, 'bronze').find((table) => table.name === name)?.source;
    return source && (source.kind === 'files' ? source.patterns.join(', ') : `PostgreSQL ${source.table}`);
  };
  const rows = stages.flatMap((groups, stage) =>
    groups.flatMap((group) =>
      group.waves
        .flat()
        .map(({ name, inputs }) => [String(stage + 1), group.name, name, origin(name) ?? inputs.join(', ')]),
    ),
  );
  const checks = tablesIn(pipeline, 'gold').flatMap((table) => table.checks).length;
  rows.push(
    [String(stages.length + 1), '', 'checks', `gold (${checks} checks)`],
    [String(stages.length + 2), '', 'publish', ''],
  );
  for (const { name, silver, totals } of pipeline.streams) {
    rows.push(['stream', '', name, `${silver.name}, a file at a time`]);
    for (const total of totals) rows.push(['stream', '', total.name, name]);
  }
  return formatTable(['stage', 'group', 'task', 'reads'], rows);
}

/** Shows a definition's warnings on standard error. */
export function tellWarnings(warnings: readonly Problem[]): void {
  for (const line of problemLines(warnings)) tell(`warning: ${line}`);
}

async function validate(name: string, { athena, write }: { athena?: boolean; write?: boolean }): Promise<void> {
  if (write) {
    const { writeColumns } = await import('../../validate/write.js');
    await writeColumns(name, (file, columns) => tell(`${file}: wrote ${columns.join(', ')}`));
  }
  const pipeline = loadPipeline(name);
  const tests = loadModelTests(pipeline);
  const { athenaWarnings } = await import('../../validate/athena/index.js');
  const warnings = [...(await validateSql(pipeline)), ...athenaWarnings(pipeline)];
  tellWarnings([...ignoredFiles(pipeline.folder), ...(athena ? [] : warnings)]);
  if (athena && warnings.length > 0) throw new DefinitionError(warnings);
  const counts = (['bronze', 'silver', 'gold'] as const).map((layer) => `${tablesIn(pipeline, layer).length} ${layer}`);
  if (pipeline.streams.length > 0) counts.push(`${streamTableNames(pipeline).length} stream`);
  const tested = tests.length > 0 ? ` It has ${counted(tests.length, 'model test')}.` : '';
  await print(
    `${pipeline.name} is valid: ${counts.join(', ')} tables and ${pipeline.queries.length} queries.${tested}`,
  );
}

export function addDefinitionCommands(program: Command): void {
  pipelineCommand(program, 'validate', "list a definition's errors and warnings, with file and line")
    .option('--athena', 'treat warnings as errors, such as SQL that Athena would refuse or answer differently')
    .option('--write', "write or complete each model's .yml from the columns of its SQL")
    .action(validate);
  pipelineCommand(program, 'plan', 'show the task graph')
    .option('--json', 'print the graph as JSON')
    .action(async (name: string, { json }: { json?: boolean }) => {
      const pipeline = loadPipeline(name);
      await (json ? printJson({ tasks: taskGraph(pipeline).tasks }) : print(planTable(pipeline)));
    });
}

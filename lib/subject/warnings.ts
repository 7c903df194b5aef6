// What in a definition would make `erase` and `export-subject` miss rows without any error.
import * as z from 'zod';
import { type Path, readYaml } from '../pipeline/load/files.js';
import type { Problem } from '../pipeline/load/problems.js';
import { ownershipOf } from '../pipeline/ownership.js';
import { type Pipeline, type SilverTable, tablesIn } from '../pipeline/pipeline.js';
import type { Subject } from '../pipeline/schema/subject.js';
import { describeSpelling, spellingsOf } from './spelling.js';

function problemAt({ folder }: Pipeline, name: string, path: Path, message: string): Problem {
  const yaml = readYaml({ folder, problems: [] }, name, z.unknown());
  return { file: yaml?.file ?? name, line: yaml?.lineOf(path) ?? 1, message };
}

function columnProblem(pipeline: Pipeline, table: SilverTable, column: string, message: string): Problem {
  const section = table.sourceColumns.some(({ name }) => name === column) ? 'columns' : 'derived';
  const name = `${table.name.replace('_', '/')}.yml`;
  return { ...problemAt(pipeline, name, [section, column], `${column} ${message}`), file: table.file };
}

function unjoinableColumns(pipeline: Pipeline): Problem[] {
  const domains = tablesIn(pipeline, 'silver').flatMap(({ columns }) =>
    columns.flatMap(({ pseudonym }) => pseudonym?.domain ?? []),
  );
  return [...new Set(domains)].flatMap((domain) => {
    const spellings = spellingsOf(pipeline, domain);
    const main = spellings.find(({ table, column }) => table.key.join() === column) ?? spellings[0];
    if (!main) return [];
    const ownsIt = pipeline.subject?.owns.includes(domain);
    return spellings
      .filter((spelling) => describeSpelling(spelling) !== describeSpelling(main))
      .map((spelling) =>
        columnProblem(
          pipeline,
          spelling.table,
          spelling.column,
          `is read as ${describeSpelling(spelling)}, and ${main.table.name}.${main.column} as ${describeSpelling(main)}. ` +
            `Both are in the domain ${domain}, but a number that they write differently gets two pseudonyms, which ` +
            `will not join${ownsIt ? ', and which `erase` can match only while bronze has that number' : ''}. ` +
            'Give them the same type, pad and case.',
        ),
      );
  });
}

function sourcesWithoutSilver(pipeline: Pipeline, { unlinked, no_people = [] }: Subject): Problem[] {
  const explained = [...unlinked, ...no_people, ...tablesIn(pipeline, 'silver').map(({ source }) => source.name)];
  return tablesIn(pipeline, 'bronze')
    .map(({ source }) => source.name)
    .filter((name) => !explained.includes(name))
    .map((name) =>
      problemAt(
        pipeline,
        'pipeline.yml',
        ['sources', name],
        `the source ${name} has no silver table, so \`erase\` and \`export-subject\` cannot reach its rows. ` +
          'Give it one, or list it under `subject.unlinked` (an erasure empties it) or `subject.no_people`.',
      ),
    );
}

/** Whether one letter was added, dropped or changed, or two neighbours were swapped. */
function isTypo(one: string, other: string): boolean {
  const shortened = (word: string): string[] => [
    word,
    ...[...word].map((_, at) => word.slice(0, at) + word.slice(at + 1)),
  ];
  return Math.min(one.length, other.length) > 3 && shortened(one).some((word) => shortened(other).includes(word));
}

/** Columns that look like a person's number, or like an owned one, but are outside those domains. */
function strayColumns(pipeline: Pipeline, subject: Subject): Problem[] {
  const silver = tablesIn(pipeline, 'silver');
  const followed = [subject.domain, ...subject.owns];
  // A key is often just `id`, in every table, so its name proves nothing unless it mentions its domain.
  const domainByName = new Map(
    ownershipOf(silver, subject).flatMap(({ columns, identity }) =>
      columns
        .filter((column) => column !== identity || column.name.includes(column.domain))
        .map(({ name, domain }) => [name, domain]),
    ),
  );
  return silver
    .filter(({ source }) => !subject.no_people?.includes(source.name))
    .flatMap((table) => {
      const domainOf = (name: string) => table.columns.find((column) => column.name === name)?.pseudonym?.domain;
      const domains = table.columns.map(({ name }) => domainOf(name));
      const names = new Set([...table.sourceColumns, ...table.columns].map(({ name }) => name));
      return [...names].flatMap((name) => {
        const domain = domainOf(name);
        if (domain && followed.includes(domain)) return [];
        const meant = followed.find((each) => domain && isTypo(domain, each)) ?? domainByName.get(name);
        const isOwnKey = table.key.join() === name && !name.includes(meant ?? '') && !isTypo(domain ?? '', meant ?? '');
        if (!meant || domains.includes(meant) || isOwnKey) return [];
        const message =
          `${domain ? `is in the domain ${domain}` : 'is not pseudonymised'}, so \`erase\` and \`export-subject\` do ` +
          `not follow it. If it holds the numbers of ${meant}, pseudonymise it with \`domain: ${meant}\`.`;
        return [columnProblem(pipeline, table, name, message)];
      });
    });
}

export function subjectWarnings(pipeline: Pipeline): Problem[] {
  const { subject } = pipeline;
  const unreached = subject ? [...sourcesWithoutSilver(pipeline, subject), ...strayColumns(pipeline, subject)] : [];
  return [...unjoinableColumns(pipeline), ...unreached];
}

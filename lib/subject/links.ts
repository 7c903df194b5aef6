// Which sources and tables can hold a person's rows.

import { UsageError } from '../pipeline/errors.js';
import { withDescendants } from '../pipeline/graph.js';
import { type Ownership, ownershipOf } from '../pipeline/ownership.js';
import { type BronzeTable, type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import type { Subject } from '../pipeline/schema/subject.js';

/** A source that the suppression list applies to. */
export interface Link {
  readonly bronze: BronzeTable;
  /** Absent for a source under `unlinked`, whose rows cannot be told apart by person. */
  readonly ownership?: Ownership | undefined;
}

export function subjectOf({ name, subject }: Pipeline): Subject {
  if (!subject) throw new UsageError(`${name} does not say whose data it holds: add \`subject\` to its pipeline.yml.`);
  return subject;
}

export function linksOf(pipeline: Pipeline): Link[] {
  const subject = subjectOf(pipeline);
  const linked = ownershipOf(tablesIn(pipeline, 'silver'), subject);
  return tablesIn(pipeline, 'bronze').flatMap((bronze) => {
    const ownership = linked.find(({ table }) => table.inputs.includes(bronze.name));
    return ownership || subject.unlinked.includes(bronze.source.name) ? [{ bronze, ownership }] : [];
  });
}

export function tablesWithPeople(pipeline: Pipeline): Set<string> {
  const silver = linksOf(pipeline).flatMap(({ ownership }) => ownership?.table.name ?? []);
  return withDescendants(pipeline, silver);
}

/** The sources and streams in which nothing says whose a row is. `emptied` says that `unlinked` ones do not count. */
export function unreachedSources(pipeline: Pipeline, { emptied }: { emptied: boolean }): string[] {
  const reached = linksOf(pipeline).flatMap(({ bronze, ownership }) => (ownership || emptied ? bronze.name : []));
  const sources = tablesIn(pipeline, 'bronze').flatMap(({ name, source }) =>
    reached.includes(name) ? [] : source.name,
  );
  return [...sources, ...pipeline.streams.map(({ name }) => name)].sort();
}

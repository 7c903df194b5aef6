import type { QueryResult, ResultColumn } from '../engine/result.js';
import { lastDraft } from '../lake/drafts.js';
import type { Lake } from '../lake/lake.js';
import { currentRelease } from '../lake/releases.js';
import { DataError, UsageError } from '../pipeline/errors.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { failingRows } from './failing-rows.js';
import { quarantinedRows } from './quarantine.js';

/** One result after the other. Columns are matched by name, and those that a result lacks are NULL. */
function concatenate(results: readonly QueryResult[]): QueryResult {
  const kinds = new Map<string, ResultColumn['kind']>();
  for (const { name, kind } of results.flatMap(({ columns }) => columns))
    kinds.set(name, (kinds.get(name) ?? kind) === kind ? kind : 'text');
  const columns = [...kinds].map(([name, kind]) => ({ name, kind }));
  async function* pages() {
    for (const result of results) {
      const places = columns.map(({ name }) => result.columns.findIndex((column) => column.name === name));
      for await (const page of result.pages) yield page.map((row) => places.map((place) => row[place] ?? null));
    }
  }
  return { columns, pages: pages() };
}

export interface RejectsRequest {
  /** A source, a silver table, a stream or a model. Default: every silver table and stream. */
  readonly table?: string | undefined;
  /** Adds each row's values, which can identify people. */
  readonly values?: boolean | undefined;
}

/** The rows that the last run quarantined or, for a model, that failed its checks. A source and a model can share a name. */
export async function readRejects<T>(
  lake: Lake,
  pipeline: Pipeline,
  { table, values = false }: RejectsRequest,
  read: (result: QueryResult) => Promise<T>,
): Promise<T> {
  const wanted = table?.toLowerCase();
  const [allSilver, models] = [tablesIn(pipeline, 'silver'), tablesIn(pipeline, 'gold')];
  const silver = allSilver.filter(
    ({ name, inputs, source }) => !wanted || [name, ...inputs, source.name].includes(wanted),
  );
  const streams = pipeline.streams.filter(({ name }) => !wanted || name === wanted);
  const model = models.find(({ name }) => name === wanted);
  const hasQuarantine = !wanted || silver.length + streams.length > 0;
  if (!model && !hasQuarantine) {
    const known = [...allSilver, ...pipeline.streams, ...models].map(({ name }) => name);
    throw new UsageError(`No table ${table} has rejects. These can: ${known.join(', ')}.`);
  }
  // An unpublished run comes first: the run that rejects have stopped is the one to look into.
  const [draft, release] = [await lastDraft(lake, pipeline), await currentRelease(lake, pipeline.name)];
  if (!draft && !release && streams.length === 0)
    throw new DataError(`${lake.control.locate(pipeline.name)} has no run yet.`);

  const failing = model && (await failingRows(lake, pipeline, model, { draft, release }, values));
  if (!hasQuarantine) {
    if (failing) return read(concatenate(failing));
    throw new DataError(`The last run did not check ${table}.${draft?.run.error ? `\n${draft.run.error}` : ''}`);
  }
  const versions = { ...release?.tables, ...draft?.tables };
  const quarantined = await quarantinedRows(lake, pipeline, { silver, streams, versions }, values);
  return read(concatenate([quarantined, ...(failing ?? [])]));
}

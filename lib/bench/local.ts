import { planOf } from '../engine/plan.js';
import { attachTable } from '../engine/views.js';
import type { Lake } from '../lake/lake.js';
import type { StoredTable } from '../lake/manifest.js';
import { chooseRelease } from '../lake/releases.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { attachNamed, queryableTables, withReaderSession } from '../query/tables.js';
import { attachPlainCopy, attachTrialCopy, compareWithCsv, hasLayout } from './copies.js';
import { measureQuery } from './measure.js';
import { type BenchQuery, type BenchRequest, chosenQueries, defaultRepeats, storedFor } from './request.js';
import type { BenchResult, FormatFigures, QueryFigures } from './result.js';

/** Times queries on DuckDB: on the current release, on copies of its tables without their layout, then on trial layouts. */
export async function benchLake(lake: Lake, pipeline: Pipeline, request: BenchRequest = {}): Promise<BenchResult> {
  const { repeats = defaultRepeats, onProgress } = request;
  const chosen = chosenQueries(pipeline, request, { withModels: true });
  const { id: release } = await chooseRelease(lake, pipeline.name);
  const tables = await queryableTables(lake, pipeline, { release });
  const read = tables.filter(({ name }) => chosen.some(({ inputs }) => inputs.includes(name)));
  const withLayout = tablesIn(pipeline, 'gold').flatMap(({ name, layout }) => (hasLayout(layout) ? name : []));

  return withReaderSession(lake, tables, async (session) => {
    const queries: QueryFigures[] = [];
    const formats: FormatFigures[] = [];
    const plans: Record<string, string> = {};
    const answers = new Map<string, string>();
    async function measure(query: BenchQuery, layout: QueryFigures['layout'], stored: readonly StoredTable[]) {
      onProgress?.(`${query.name}, ${layout} layout`);
      const { answer, figures } = await measureQuery(session, query.sql, repeats);
      const compared = layout === 'declared' ? {} : { sameAnswer: answer === answers.get(query.name) };
      if (layout === 'declared') answers.set(query.name, answer);
      queries.push({ query: query.name, layout, ...figures, ...storedFor(query, stored), ...compared });
      plans[`${query.name}.${layout}.txt`] = await planOf(session, query.sql);
    }
    /** `copy` points a table's name at a copy of it, or leaves it as it is. */
    async function measureCopies(
      layout: 'plain' | 'trial',
      copy: (table: StoredTable) => Promise<StoredTable> | false,
    ) {
      const stored: StoredTable[] = [];
      for (const table of read) {
        await attachTable(session, lake, table);
        stored.push((await copy(table)) || table);
      }
      const copied = stored.filter((table) => !read.includes(table)).map(({ name }) => name);
      for (const query of chosen)
        if (query.inputs.some((name) => copied.includes(name))) await measure(query, layout, stored);
    }

    for (const query of chosen) {
      await attachNamed(session, lake, tables, query.sql);
      await measure(query, 'declared', tables);
    }
    for (const table of read) {
      onProgress?.(`${table.name}, as CSV`);
      formats.push(await compareWithCsv(session, table, repeats));
    }
    const trialOf = ({ name }: StoredTable) => pipeline.trialLayouts.get(name);
    await measureCopies(
      'plain',
      (table) => (withLayout.includes(table.name) || trialOf(table) !== undefined) && attachPlainCopy(session, table),
    );
    await measureCopies('trial', (table) => {
      const layout = trialOf(table);
      return layout !== undefined && attachTrialCopy(session, table, layout);
    });
    return {
      pipeline: pipeline.name,
      release,
      engine: 'duckdb',
      at: new Date().toISOString(),
      queries,
      formats,
      plans,
    };
  });
}

import type { Athena } from '../engine/athena/client.js';
import { insertVersion } from '../engine/athena/insert.js';
import { openJournal } from '../engine/athena/journal.js';
import { inWorkspace, type Patience, selectColumns, type Workspace, withTables } from '../engine/athena/workspace.js';
import { fingerprint } from '../engine/build.js';
import type { RemoteEngine } from '../engine/remote.js';
import { currentDatabase, historyTable, versionTable, workDatabase } from '../lake/glue/table.js';
import type { Lake } from '../lake/lake.js';
import type { Manifest } from '../lake/manifest.js';
import type { RunName } from '../lake/runs.js';
import { DataError } from '../pipeline/errors.js';
import { identifiers } from '../pipeline/quote.js';
import { checkPartitions } from './layout.js';

/** Runs the tables that say `engine: athena`, on a lake that is on S3. No row passes through this process. */
export function athenaEngine(
  athena: Athena,
  lake: Lake,
  run: RunName,
  patience: Patience = () => Infinity,
): RemoteEngine {
  const { pipeline } = run;
  const database = workDatabase(currentDatabase(lake, pipeline));

  /** `subject` tells this work from any other of the run. */
  async function working<T>(subject: unknown[], work: (space: Workspace) => Promise<T>): Promise<T> {
    const journal = await openJournal(lake, run, fingerprint(...subject));
    return inWorkspace({ athena, database, journal, patience }, work);
  }

  async function defineInputs(space: Workspace, inputs: readonly Manifest[]): Promise<Map<string, string>> {
    const tables = new Map<string, string>();
    for (const input of inputs) {
      tables.set(input.name, selectColumns(input.columns, await space.define(versionTable(lake, pipeline, input))));
    }
    return tables;
  }

  return {
    async counts(table, queries, inputs) {
      if (queries.length === 0) return [];
      return working(['checks', table, queries], async (space) => {
        const tables = await defineInputs(space, inputs);
        const counts: number[] = [];
        for (const sql of queries) counts.push(await space.count(withTables(tables, sql)));
        return counts;
      });
    },

    writeModel: ({ name, description, columns, layout }, sql, inputs, folder) =>
      working(['model', name, sql], async (space) =>
        insertVersion(space, {
          shape: { name, description, columns, partitions: layout.partitions },
          sql: withTables(await defineInputs(space, inputs), sql),
          storage: lake.gold,
          folder,
          checkPartitions(found) {
            const files = found.map((partition) => ({ key: '', bytes: 0, partition }));
            checkPartitions(name, layout, files);
          },
        }),
      ),

    mergeParts: ({ name, description, columns, key, duplicates }, parts, folder) =>
      working(['merge', name, parts.map(({ version }) => version)], async (space) => {
        const shape = { name, description, columns, partitions: {} };
        const versions = { values: parts.map(({ version }) => version) };
        const all = await space.define(historyTable(shape, lake.silver.locate(`${pipeline}/${name}/`), versions));
        // Rows that Athena did not find would otherwise be counted as duplicates.
        const offered = parts.reduce((sum, part) => sum + part.counts.written, 0);
        const found = await space.count(`SELECT count(*) FROM ${all}`);
        if (found !== offered) throw new DataError(`The parts of ${name} have ${offered} rows; Athena found ${found}.`);

        const every = selectColumns(columns, all);
        const sql = duplicates === 'remove' ? `SELECT DISTINCT * FROM (${every})` : every;
        if (duplicates === 'remove' && key.length > 0) {
          const shared = `SELECT 1 FROM (${sql}) GROUP BY ${identifiers(key)} HAVING count(*) > 1`;
          if ((await space.count(`SELECT count(*) FROM (${shared})`)) > 0) return undefined;
        }
        return insertVersion(space, { shape, sql, storage: lake.silver, folder });
      }),
  };
}

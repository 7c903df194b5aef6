import type { Session } from '../engine/duckdb.js';
import type { Part } from '../lake/manifest.js';
import { errorCellMark } from '../pipeline/file-source.js';
import { literal } from '../pipeline/quote.js';
import type { Batch } from './batches.js';
import { lineInPart, partIndex } from './reading.js';
import { storeInBronze } from './store.js';
import type { SilverTask } from './task.js';

/**
 * Stores rejected rows as they were received, in one file for each bronze part that has some. `rejected` is a query of
 * `_line` and `_rule`, the rule's name. The batch must be attached as `bronze`.
 */
export async function quarantineRows(
  session: Session,
  task: SilverTask,
  batch: Batch,
  rejected: string,
): Promise<Part['quarantine']> {
  const record = `CAST(json_merge_patch(to_json(bronze), '{"_line": null}') AS VARCHAR)`;
  await session.run(`CREATE OR REPLACE TEMP TABLE quarantined AS
    SELECT ${partIndex} AS part, ${lineInPart} AS line, _rule AS rule, replace(${record}, ${literal(errorCellMark)}, '') AS record
    FROM bronze JOIN (${rejected}) USING (_line)`);
  const quarantine: Part['quarantine'] = [];
  for (const { part } of await session.rows('SELECT DISTINCT part FROM quarantined ORDER BY part')) {
    const sql = `SELECT line, rule, record FROM quarantined WHERE part = ${Number(part)} ORDER BY line`;
    const source = batch.bronze[Number(part)]?.name ?? batch.name;
    quarantine.push({ key: await storeInBronze(session, task, 'rejected', sql), source });
  }
  return quarantine;
}

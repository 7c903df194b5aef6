import { setTimeout as sleep } from 'node:timers/promises';

export interface TrinoResult {
  columns: { name: string; type: string }[];
  rows: (string | null)[][];
  stats?: { elapsedTimeMillis: number; physicalInputBytes: number };
  error?: { errorName: string; message: string };
}

// JSON.parse would round 64-bit integers and turn 2.0 into 2, where Athena sends the engine's own text.
function parseKeepingDigits(json: string) {
  const token = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;
  return JSON.parse(json.replace(token, (text) => (text.startsWith('"') ? text : `"${text}"`)));
}

/** Follows Trino's HTTP protocol to the end of one statement. */
async function follow(url: string, sql: string, database: string, signal: AbortSignal) {
  const headers = { 'X-Trino-User': 'rig', 'X-Trino-Catalog': 'awsdatacatalog', 'X-Trino-Schema': database };
  const result: TrinoResult = { columns: [], rows: [] };
  let response = await fetch(`${url}/v1/statement`, { method: 'POST', body: sql, headers });
  for (;;) {
    const text = await response.text();
    if (!response.ok) throw new Error(`Trino answered ${response.status}: ${text}`);
    const { columns = result.columns, stats, error, nextUri } = JSON.parse(text);
    Object.assign(result, { columns, stats, error });
    for (const row of parseKeepingDigits(text).data ?? []) {
      result.rows.push(row.map((value: unknown) => (value === null ? null : String(value))));
    }
    if (!nextUri) return result;
    response = await fetch(nextUri, { headers, method: signal.aborted ? 'DELETE' : 'GET' });
    signal.throwIfAborted();
  }
}

/** Trino says that it has started some seconds before it lists itself as a node that can read the catalog. */
export async function trinoQuery(url: string, sql: string, database: string, signal: AbortSignal) {
  for (let attempt = 1; ; attempt++) {
    const result = await follow(url, sql, database, signal);
    if (result.error?.errorName !== 'NO_NODES_AVAILABLE' || attempt === 60) return result;
    await sleep(1000, undefined, { signal });
  }
}

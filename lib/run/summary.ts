import type { Lake } from '../lake/lake.js';
import type { Counts, Finding } from '../lake/manifest.js';
import { type CheckResult, releaseIds } from '../lake/releases.js';
import { type Run, type RunName, readRun, readTaskResults, type TaskResult } from '../lake/runs.js';

export interface TaskSummary extends Pick<TaskResult, 'name' | 'status' | 'startedAt' | 'seconds' | 'error'> {
  /** Its files or page ranges. */
  readonly parts?: { readonly built: number; readonly reused: number } | undefined;
}

/** What `run --json` prints. */
export interface RunSummary {
  readonly status: Run['status'];
  readonly release: string | null;
  readonly run: string;
  readonly seconds: number;
  readonly error?: string | undefined;
  readonly tasks: TaskSummary[];
  readonly tables: Record<string, Counts>;
  /** For tables with history: new, changed, unchanged and deleted keys. */
  readonly changes: Record<string, Record<string, number>>;
  /** The row rules that were broken. */
  readonly findings: (Finding & { readonly table: string })[];
  readonly checks: CheckResult[];
  /** Such as columns that the definition does not list. */
  readonly notes: { readonly table: string; readonly message: string }[];
}

function summariseTask({ name, status, startedAt, seconds, error, manifest }: TaskResult, run: string): TaskSummary {
  const all = manifest?.parts ?? [];
  const built = all.filter((part) => part.run === run).length;
  return {
    name,
    status,
    startedAt,
    seconds,
    error,
    parts: all.length > 0 ? { built, reused: all.length - built } : undefined,
  };
}

export async function summariseRun(lake: Lake, name: RunName): Promise<RunSummary> {
  const run = await readRun(lake, name);
  const order = [...run.tasks, 'checks'];
  const results = (await readTaskResults(lake, run)).sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
  const manifests = results.flatMap((result) => result.manifest ?? []);
  return {
    status: run.status,
    release: (await releaseIds(lake, run.pipeline)).includes(run.id) ? run.id : null,
    run: run.id,
    seconds: ((run.endedAt ? Date.parse(run.endedAt) : Date.now()) - Date.parse(run.startedAt)) / 1000,
    error: run.error,
    tasks: results.map((result) => summariseTask(result, run.id)),
    tables: Object.fromEntries(manifests.map((each) => [each.name, each.counts])),
    changes: Object.fromEntries(manifests.flatMap((each) => (each.changes ? [[each.name, each.changes]] : []))),
    // Silver counts bronze's malformed lines among its own rejects.
    findings: manifests.flatMap((each) =>
      each.layer === 'bronze' ? [] : each.findings.map((one) => ({ table: each.name, ...one })),
    ),
    checks: results.flatMap((result) => result.checks ?? []),
    notes: [
      ...(run.notes ?? []),
      ...manifests.flatMap((each) => each.notes.map((message) => ({ table: each.name, message }))),
    ],
  };
}

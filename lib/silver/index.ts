import { type Build, type Builder, clockRead, fingerprint, reuseOrMake } from '../engine/build.js';
import { withSession } from '../engine/duckdb.js';
import { sumTallies } from '../engine/values/index.js';
import { newId } from '../lake/control.js';
import { type Manifest, type Part, saveManifest, sumCounts } from '../lake/manifest.js';
import type { SilverTable } from '../pipeline/pipeline.js';
import { parametersIn } from '../pipeline/sql/tokens.js';
import { type Batch, batchesOf, bytesOf, expressionsOf } from './batches.js';
import { explainedFindings, sumFileRejects } from './findings.js';
import { type Merged, mergeParts } from './merge.js';
import { isShuffled } from './order.js';
import { buildSilverPart } from './part.js';
import { keyFingerprint } from './pseudonym.js';
import { checkDayOrder, type Evidence, marksOf } from './reading.js';
import type { BuiltBatch } from './repeats.js';
import { duplicateKeyFinding, rulesOf } from './rules.js';
import { versionOf } from './store.js';
import type { SilverTask } from './task.js';

export { needsKey } from './order.js';

function parametersOf({ build, table }: SilverTask): Record<string, string> {
  const own = expressionsOf(table)
    .flatMap(parametersIn)
    .map(({ name }) => [name, build.run.parameters[name] ?? '']);
  return { ...build.inputs[0]?.parameters, ...Object.fromEntries(own) };
}

/** Everything but bronze that decides a part's rows and findings. */
function settingsOf(task: SilverTask): unknown[] {
  const { build, table, key, shuffled } = task;
  const unused = { file: undefined, lines: undefined, source: undefined, limits: undefined, group: undefined };
  const definition = { ...table, ...unused, engine: undefined };
  const { pipeline } = build;
  return [
    definition,
    rulesOf(pipeline, table),
    pipeline.timeZone,
    pipeline.maskIdentifiers,
    shuffled,
    parametersOf(task),
    key && keyFingerprint(key),
    clockRead(build, expressionsOf(table).join('\n')),
  ];
}

function sumEvidence({ sourceColumns }: SilverTable, parts: readonly Part[]): Evidence {
  const sums = sourceColumns.map(({ name }) => [name, sumTallies(parts.map(({ evidence }) => evidence?.[name] ?? {}))]);
  return Object.fromEntries(sums);
}

function manifestOf(task: SilverTask, merged: Merged, digest: string): Manifest {
  const { build, table, shuffled } = task;
  const parts = merged.batches.map(({ part }) => part);
  const counts = sumCounts(parts.map((part) => part.counts));
  // The order of the files would give back the order of the page ranges.
  const files = shuffled
    ? merged.files.toSorted((a, b) => (a.digest ?? '').localeCompare(b.digest ?? ''))
    : merged.files;
  const [folder, ...otherFolders] = new Set(files.map(versionOf));
  const conflicts = duplicateKeyFinding(table, merged.conflicts);
  return {
    name: table.name,
    layer: 'silver',
    description: table.description,
    version: (otherFolders.length === 0 && folder) || newId(),
    run: build.run.id,
    digest,
    columns: table.columns.map(({ name, type, description }) => ({ name, type, description })),
    partitions: [],
    parameters: parametersOf(task),
    files,
    counts: {
      ...counts,
      written: counts.written - merged.duplicates - merged.conflicts,
      duplicates: counts.duplicates + merged.duplicates,
      rejected: counts.rejected + merged.conflicts,
    },
    findings: explainedFindings([...parts.flatMap(({ findings }) => findings), ...merged.findings, conflicts]),
    notes: [],
    quarantine: [...parts.flatMap(({ quarantine }) => quarantine), ...merged.quarantine],
    rejectsByFile: sumFileRejects([...parts.flatMap((part) => part.rejectsByFile ?? []), ...merged.rejectsByFile]),
    parts: [],
  };
}

export function silverBuilder(build: Build, declared: SilverTable, key: Buffer | undefined): Builder {
  const bronzeParts = build.inputs[0]?.parts ?? [];
  // Rows that look identical may differ in a column that the database's role could not read.
  const cannotCompare = declared.comparesSource && bronzeParts.some(({ partial }) => partial);
  const table: SilverTable = cannotCompare ? { ...declared, duplicates: 'keep' } : declared;
  const task: SilverTask = { build, table, key, shuffled: isShuffled(build.pipeline, table) };
  const settings = fingerprint(settingsOf(task));
  const batches = batchesOf(table, bronzeParts);
  const plannedAs = ({ name, bronze }: Batch): string =>
    fingerprint(settings, name, ...bronze.map(({ digest }) => digest));

  /** A part of a database table also depends on the decimal marks that it was read with. */
  const digestOf = (batch: Batch, own: Evidence | undefined, whole?: Evidence): string => {
    const marks = marksOf(table, own, whole);
    return marks.size > 0 ? fingerprint(plannedAs(batch), [...marks]) : plannedAs(batch);
  };
  const buildBatch = async (batch: Batch, whole?: Evidence): Promise<Part> => {
    const part = await withSession((session) => buildSilverPart(session, task, batch, whole));
    return { ...part, digest: digestOf(batch, part.evidence, whole), alias: plannedAs(batch) };
  };

  return {
    plan: async () =>
      batches.map((batch) => ({ name: batch.name, fingerprint: plannedAs(batch), bytes: bytesOf(batch.bronze) })),
    buildPart({ name }) {
      const batch = batches.find((each) => each.name === name);
      if (!batch) throw new Error(`${table.name} has no part ${name}.`);
      return buildBatch(batch);
    },
    async combine(parts) {
      const whole = sumEvidence(table, parts);
      checkDayOrder(table, table.source.name, whole);
      const rebuild = async (batch: Batch): Promise<BuiltBatch> => {
        const part = await buildBatch(batch, whole);
        await saveManifest(build.place, plannedAs(batch), part);
        return { ...batch, part };
      };
      const settled: BuiltBatch[] = [];
      for (const [index, batch] of batches.entries()) {
        const part = parts[index];
        // A page range that read `1,234` otherwise than the whole table does is read again.
        const agrees = part?.digest === digestOf(batch, part?.evidence, whole);
        settled.push(agrees ? { ...batch, part } : await rebuild(batch));
      }
      let built: readonly BuiltBatch[] = settled;
      const digest = fingerprint(settings, 'table', ...built.map(({ part }) => part.digest));
      const manifest = await reuseOrMake(build.place, digest, async () => {
        const merged = await mergeParts(task, settled, rebuild);
        built = merged.batches;
        return manifestOf(task, merged, digest);
      });
      return { ...manifest, parts: built.map(({ part }) => part) };
    },
  };
}

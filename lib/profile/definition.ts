// Writes the YAML that reads a profiled file.
import { Document } from 'yaml';
import { headerKey } from '../bronze/files/header.js';
import type { FileRows } from '../bronze/files/index.js';
import type { FileSource } from '../pipeline/source.js';
import { guessPolicies, type PolicyGuess, type ProfiledColumn } from './guess-policy.js';

const defaultRejectLimit = 0.05;

/** The entries of pipeline.yml. What a run detects by itself is left out, so that later files may differ in it. */
export function sourcesYaml(sources: readonly FileSource[]): string {
  const entries = sources.map((source) => {
    const [layout] = source.layouts;
    const isDetected =
      layout?.kind === 'header' && layout.columns.length > 1 && ';,\t|'.includes(source.delimiter ?? '');
    const entry = {
      files: source.patterns[0],
      sheet: source.sheet,
      header: layout?.kind === 'ordered' ? false : undefined,
      delimiter: isDetected ? undefined : source.delimiter,
      quoting: source.quoting ? undefined : false,
      escape: source.escape,
      encoding: source.encoding,
      skip_lines: source.skipLines,
      ragged: source.ragged,
      record_types: source.recordTypes,
    };
    return [source.name, entry];
  });
  return new Document({ sources: Object.fromEntries(entries) }).toString({ lineWidth: 0 });
}

/** A header needs no `from` when the column's name finds it, and no other. */
function fromOf({ name, header }: ProfiledColumn, columns: readonly ProfiledColumn[]): string | undefined {
  const alike = columns.filter((other) => headerKey(other.header ?? '') === headerKey(name));
  return alike.length === 1 && alike[0]?.header === header && !header?.startsWith('(') ? undefined : header;
}

/** How the values are read. A dropped column stays text, so that no later value in it can reject a row. */
function readingOf({ spec: { type, ...reading }, markers, sample }: ProfiledColumn, { policy }: PolicyGuess): object {
  if (policy === 'keep') return { type: type === 'text' ? undefined : type, ...reading };
  if (policy === 'drop') return { nulls: reading.nulls };
  // Otherwise all the rows marked NA would get one pseudonym, and an id rounded to 9,00E+34 would reject its row.
  const isRounded = sample.some((text) => /^\d([.,]\d+E[-+]?|E[-+])\d+$/i.test(text));
  return {
    pad: reading.pad,
    nulls: markers.length > 0 ? markers : undefined,
    unreadable: isRounded ? 'warn' : undefined,
  };
}

export function silverYaml(columns: readonly ProfiledColumn[], { read, rejected }: FileRows['counts']): string {
  const silver = new Document({}, { aliasDuplicateObjects: false });
  silver.commentBefore = ' The policies are guesses. Review each: keep, drop, pseudonymise, generalise or redact.';
  const add = (path: string[], value: unknown, ...comments: (string | undefined)[]): void => {
    const node = silver.createNode(value, { flow: true });
    if (comments.some(Boolean)) node.comment = ` ${comments.filter(Boolean).join('; ')}`;
    silver.setIn(path, node);
  };
  add(['duplicates'], 'keep', 'or replace this line with a key, such as key: [id]');
  if (rejected > read * defaultRejectLimit) {
    const limits = { rejected: Math.min(1, Math.floor((rejected / read) * 100 + 1) / 100) };
    add(['limits'], limits, `${rejected} malformed rows will be quarantined: mend the file, then remove this line`);
  }
  const policies = guessPolicies(columns);
  for (const [index, column] of columns.entries()) {
    const guess = policies[index] ?? { policy: 'drop' };
    const { reason, ...policy } = guess;
    const fields = { from: fromOf(column, columns), ...readingOf(column, guess), ...policy, description: column.label };
    add(['columns', column.name], fields, reason, policy.policy === 'keep' ? column.doubt : undefined);
  }
  return silver.toString({ lineWidth: 0 });
}

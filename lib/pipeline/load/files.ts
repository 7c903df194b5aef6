import { existsSync, readFileSync } from 'node:fs';
import { isAbsolute, join, relative } from 'node:path';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import type { z } from 'zod';
import { messageOf } from '../errors.js';
import type { Problem } from './problems.js';
import { valuesCutByCommas } from './yaml-commas.js';

export type Path = readonly PropertyKey[];

export interface YamlFile<T> {
  /** The path as messages show it. */
  readonly file: string;
  readonly value: T;
  lineOf(path: Path): number;
  /** Records a problem at the line of an entry. */
  report(path: Path, message: string): void;
}

/** A definition's folder while it is read, and the problems found so far. */
export interface LoadContext {
  readonly folder: string;
  readonly problems: Problem[];
}

export function shownPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near.startsWith('..') || isAbsolute(near) ? path : near;
}

/** Reads UTF-8 or UTF-16, with any line ending. `ifMissing` is advice for when the file does not exist. */
export function readText({ folder, problems }: LoadContext, name: string, ifMissing?: string): string | undefined {
  const path = join(folder, name);
  if (!existsSync(path)) {
    problems.push({
      file: shownPath(path),
      line: 1,
      message: `this file is missing${ifMissing ? `: ${ifMissing}` : ''}`,
    });
    return undefined;
  }
  const bytes = readFileSync(path);
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  const line = text.split('\n').findIndex((content) => content.includes('\uFFFD')) + 1;
  if (line > 0)
    problems.push({ file: shownPath(path), line, message: 'this line is not UTF-8: save the file as UTF-8' });
  return text;
}

function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    const place = pair ? pair.key : isSeq(node) ? node.items[Number(step)] : undefined;
    if (!isNode(place)) break;
    offset = place.range?.[0] ?? offset;
    node = pair ? pair.value : place;
  }
  return offset;
}

function describeIssue(issue: z.core.$ZodIssue): [Path, string][] {
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => [[...issue.path, key], 'unknown setting']);
  if (issue.code === 'invalid_key') return [[issue.path, issue.issues[0]?.message ?? issue.message]];
  const text = issue.message.replace(/^Invalid (input|option): /, '').replace(', received undefined', '');
  if (issue.code !== 'custom' && issue.input === undefined) return [[issue.path, `missing; ${text}`]];
  return [[issue.path, typeof issue.input === 'object' ? text : `${text} (found ${JSON.stringify(issue.input)})`]];
}

interface YamlOptions {
  readonly ifMissing?: string;
  /** Keeps numbers and booleans as the text that was typed, so that 01000 does not become 1000. */
  readonly valuesAsTyped?: boolean;
}

export function readYaml<T>(
  context: LoadContext,
  name: string,
  schema: z.ZodType<T>,
  { ifMissing, valuesAsTyped }: YamlOptions = {},
): YamlFile<T> | undefined {
  const text = readText(context, name, ifMissing);
  if (text === undefined) return undefined;
  const file = shownPath(join(context.folder, name));
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const reportAt = (offset: number, message: string): void => {
    context.problems.push({ file, line: lineCounter.linePos(offset).line, message });
  };
  const report = (path: Path, message: string): void =>
    reportAt(offsetOf(document, path), path.length > 0 ? `${path.join('.')}: ${message}` : message);

  for (const error of document.errors) reportAt(error.pos[0], error.message);
  if (document.errors.length > 0) return undefined;
  if (valuesAsTyped) {
    visit(document, {
      Scalar(_, node) {
        if (typeof node.value === 'number' || typeof node.value === 'boolean') node.value = node.source;
      },
    });
  }
  let content: unknown;
  try {
    content = document.toJS() ?? {};
  } catch (error) {
    report([], messageOf(error));
    return undefined;
  }
  const parsed = schema.safeParse(content, { reportInput: true });
  if (parsed.success)
    return { file, value: parsed.data, report, lineOf: (path) => lineCounter.linePos(offsetOf(document, path)).line };
  const unknownKeys = parsed.error.issues.flatMap((issue) => (issue.code === 'unrecognized_keys' ? issue.keys : []));
  if (unknownKeys.includes('models') && isSeq(document.get('models'))) {
    report(
      ['models'],
      "this is dbt's layout: give each model a .yml of its own name, which `lakehouse validate --write` starts",
    );
    return undefined;
  }
  const cut = valuesCutByCommas(document, text, unknownKeys);
  for (const { offset, message } of cut) reportAt(offset, message);
  // The other errors would be about the pieces of those values.
  if (cut.length === 0) for (const [path, message] of parsed.error.issues.flatMap(describeIssue)) report(path, message);
  return undefined;
}

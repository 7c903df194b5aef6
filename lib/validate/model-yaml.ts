// Adds columns to the text of a model's .yml, and leaves the rest as its author wrote it.
import { isDeepStrictEqual } from 'node:util';
import { type Document, isAlias, isMap, isNode, isScalar, parseDocument, Scalar, YAMLMap } from 'yaml';

export interface NewColumn {
  readonly name: string;
  readonly type: string;
}

const parse = (text: string): Document => parseDocument(text, { merge: true });

/** The names of the columns that have a type, or undefined when the text cannot be read as a model's settings. */
export function typedColumns(text: string): string[] | undefined {
  const document = parse(text);
  if (document.errors.length > 0) return undefined;
  const isEmpty = (node: unknown): boolean =>
    node === undefined || node === null || (isScalar(node) && node.value === null);
  if (isEmpty(document.contents)) return [];
  if (!isMap(document.contents)) return undefined;
  const columns = document.get('columns', true);
  if (isEmpty(columns)) return [];
  if (!isMap(columns) || columns.items.some(({ value }) => !isEmpty(value) && !isMap(value) && !isAlias(value)))
    return undefined;
  const settings: Record<string, { type?: unknown } | null> = columns.toJS(document);
  return Object.keys(settings).filter((name) => settings[name]?.type);
}

function setColumns(document: Document, columns: readonly NewColumn[]): void {
  const ensureMap = (path: readonly string[], flow: boolean): void => {
    const node = document.getIn(path, true);
    if (isMap(node) || isAlias(node)) return;
    const comments = isNode(node) ? { comment: node.comment, commentBefore: node.commentBefore } : {};
    const map = Object.assign(new YAMLMap(), comments, { flow });
    if (path.length === 0) document.contents = map;
    else document.setIn(path, map);
  };
  ensureMap([], false);
  ensureMap(['columns'], false);
  for (const { name, type } of columns) {
    ensureMap(['columns', name], true);
    document.setIn(
      ['columns', name, 'type'],
      Object.assign(new Scalar(type), type.includes(',') && { type: 'QUOTE_DOUBLE' }),
    );
  }
}

/** The text with a line for each column, after the last column or at its end. */
function withLines(text: string, columns: readonly NewColumn[]): string {
  const listed = parse(text).get('columns', true);
  const last = isMap(listed) ? listed.items.at(-1) : undefined;
  const [start, end] = [
    isNode(last?.key) ? last.key.range?.[0] : undefined,
    isNode(last?.value) ? last.value.range?.[1] : undefined,
  ];
  const indent = ' '.repeat(start === undefined ? 2 : start - text.lastIndexOf('\n', start) - 1);
  const lines = columns.map(
    ({ name, type }) => `${indent}${name}: { type: ${type.includes(',') ? `"${type}"` : type} }\n`,
  );
  const at = end === undefined ? text.length : text.indexOf('\n', end - 1) + 1;
  return `${text.slice(0, at)}${listed ? '' : 'columns:\n'}${lines.join('')}${text.slice(at)}`;
}

/** Inserts lines where that gives the right settings. Otherwise the YAML is printed anew, with its comments. */
export function withColumns(original: string, columns: readonly NewColumn[]): string {
  const text = original === '' || original.endsWith('\n') ? original : `${original}\n`;
  const wanted = parse(text);
  setColumns(wanted, columns);
  const inserted = withLines(text, columns);
  const result = parse(inserted);
  const isRight = result.errors.length === 0 && isDeepStrictEqual(result.toJS(), wanted.toJS());
  return isRight ? inserted : wanted.toString({ lineWidth: 0 });
}

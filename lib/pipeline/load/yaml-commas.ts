import { type Document, isScalar, type Pair, visit } from 'yaml';

const rangeOf = (node: unknown) => (isScalar(node) && node.type === 'PLAIN' ? node.range : undefined);

const hasOpenParenthesis = (text: string): boolean => text.split('(').length > text.split(')').length;

/**
 * Inside braces, YAML ends a value at a comma: `{ type: decimal(10,2) }` is the type `decimal(10`, then a key `2)`
 * with no value. This finds such values, and says how to quote them. `unknownKeys` are the keys that the schema refused.
 */
export function valuesCutByCommas(
  document: Document,
  text: string,
  unknownKeys: readonly string[],
): { offset: number; message: string }[] {
  const found: { offset: number; message: string }[] = [];
  const check = ({ key, value }: Pair, following: readonly Pair[]): void => {
    const nextSetting = following.findIndex((pair) => pair.value !== null);
    const pieces = nextSetting < 0 ? following : following.slice(0, nextSetting);
    const [start, end] = [rangeOf(value), rangeOf(pieces.at(-1)?.key)];
    if (!start || !end) return;
    if (!hasOpenParenthesis(String(value)) && !unknownKeys.includes(String(pieces[0]?.key))) return;
    const quoted = JSON.stringify(text.slice(start[0], end[1]).replace(/\s*\n\s*/g, ' '));
    found.push({
      offset: start[0],
      message: `inside braces, a comma ends a value: write ${key}: ${quoted}, with the quotes`,
    });
  };
  visit(document, {
    Map(_, { flow, items }) {
      if (flow) for (const [index, pair] of items.entries()) check(pair, items.slice(index + 1));
    },
  });
  return found;
}

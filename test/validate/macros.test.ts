import { expect, test } from 'vitest';
import { expandMacros } from '../../lib/pipeline/sql/macros.js';

const nested = (name, depth) => `${`${name}(`.repeat(depth)}1${')'.repeat(depth)}`;
const chain = (depth, body) =>
  new Map([
    ['m0', { arguments: ['x'], sql: 'x' }],
    ['ignore', { arguments: ['x', 'y'], sql: '1' }],
    ...Array.from({ length: depth }, (_, level) => [`m${level + 1}`, { arguments: ['x'], sql: body(`m${level}(x)`) }]),
  ]);

test('macros that double at each of 26 levels are refused at the line of the outer call', () => {
  const macros = chain(26, (call) => `${call} + ${call}`);
  const refusal = (name) => ({ line: 2, message: expect.stringContaining(`${name} expands to more than 262,144`) });
  expect(() => expandMacros('SELECT\nm26(1)', macros)).toThrow(expect.objectContaining(refusal('m26')));
  expect(() => expandMacros(`SELECT\n${nested('m1', 26)}`, macros)).toThrow(expect.objectContaining(refusal('m1')));
});

test('calls that double at each level but add no text are expanded once each', () => {
  const macros = chain(40, (call) => `ignore(${call}, ${call})`);
  expect(expandMacros('m40(1)', macros)).toBe('((1))');
});

test('nesting past 100 levels is refused', () => {
  expect(() => expandMacros(nested('m0', 101), chain(0, String))).toThrow('m0 nests macros more than 100 deep');
});

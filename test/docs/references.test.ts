import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { main } from '../../lib/cli/program.js';
import { commandsOf } from '../released/interface.js';
import { pages, root } from './pages.js';

const prose = (text) => text.replace(/```[\s\S]*?```/g, '');

/** As GitHub makes them. */
const anchorsOf = (text) =>
  [...prose(text).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test('every link of the docs leads to a file, and to a heading in it', () => {
  const broken = pages.flatMap(({ path, text }) =>
    [...prose(text).matchAll(/]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(root, dirname(path), file) : join(root, path);
      const leads = existsSync(target) && (!anchor || anchorsOf(readFileSync(target, 'utf8')).includes(anchor));
      return leads ? [] : `${path}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test('the README links to every page', () => {
  const [readme, ...others] = pages;
  expect(others.map(({ path }) => path).filter((path) => !readme.text.includes(`(${path}`))).toEqual([]);
});

test('every command and flag that the docs show exists, in the blocks that cannot be run too', async () => {
  const known = await commandsOf(main);
  const shown = pages.flatMap(({ path, text }) =>
    [...text.matchAll(/(?:^|`|npx )lakehouse ([a-z][a-z-]+)([^`#|\n]*)/gm)].flatMap(([, command, rest]) =>
      [command, ...(rest.match(/ --[a-z-]+/g) ?? []).map((flag) => command + flag)].map((name) => ({ path, name })),
    ),
  );
  expect(shown.length).toBeGreaterThan(50);
  expect(shown.filter(({ name }) => !known.includes(name))).toEqual([]);
});

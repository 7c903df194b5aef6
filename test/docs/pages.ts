import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../lib/pipeline/package-root.js';

export const root = packageRoot();

export const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: readFileSync(join(root, path), 'utf8') }));

/** A page's shell blocks. `<!-- not run: why -->` before one says that it needs AWS, or something of the reader's. */
export function shellBlocks(text: string) {
  const blocks = text.matchAll(/(?:<!-- not run: (?<reason>[^>]+) -->\s*)?```sh\n(?<script>[^`]*)```/g);
  return [...blocks].map(({ groups }) => groups);
}

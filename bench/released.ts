// The release that this checkout is measured against.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, UsageError } from '../lib/pipeline/errors.js';
import type { Bench } from './contenders.js';
import { cacheFolder, checkout } from './sources.js';

export const releasedCommit = 'f670f02';

const cliIn = (folder: string): string => join(folder, 'dist/bin/lakehouse.js');

/** It is built with this checkout's dependencies, so that the two differ by their own code alone. */
function build(folder: string): void {
  console.error(`Building ${releasedCommit} in ${folder}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const archive = join(folder, 'source.tar');
  try {
    execFileSync('git', ['archive', '--output', archive, releasedCommit], { cwd: checkout, stdio: 'pipe' });
  } catch (error) {
    throw new UsageError(`git cannot give ${releasedCommit}. Name a build of it with --released. ${messageOf(error)}`);
  }
  execFileSync('tar', ['-xf', archive], { cwd: folder });
  symlinkSync(join(checkout, 'node_modules'), join(folder, 'node_modules'));
  execFileSync('npm', ['run', '--silent', 'build'], { cwd: folder, stdio: 'inherit' });
}

/** The released command line: the build that `--released` names, or else one made from git and kept in the cache. */
export function releasedCli({ released }: Pick<Bench, 'released'>): string {
  if (released !== undefined) {
    if (existsSync(cliIn(released))) return resolve(cliIn(released));
    throw new UsageError(`--released takes a built checkout, and ${cliIn(released)} does not exist.`);
  }
  const folder = cacheFolder(releasedCommit);
  const ready = join(folder, 'ready');
  // The link is dead once the checkout that made it has gone.
  if (!existsSync(ready) || !existsSync(join(folder, 'node_modules'))) {
    build(folder);
    writeFileSync(ready, '');
  }
  return cliIn(folder);
}

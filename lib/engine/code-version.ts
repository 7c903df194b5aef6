import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { version as duckDbVersion } from '@duckdb/node-api';

/** A hash of every module under a folder. No folder is left out, so code cannot escape it by moving. */
export function hashOfCode(folder: string): string {
  const hash = createHash('sha256').update(duckDbVersion());
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  for (const file of files.filter((name) => /(?<!\.d)\.[cm]?[jt]s$/.test(name)).sort()) {
    hash.update(readFileSync(join(folder, file)));
  }
  return hash.digest('hex').slice(0, 16);
}

let computed: string | undefined;

/** Changes with any code under lib/, so an upgrade rebuilds each table once. A bundle is told it by the environment. */
export function codeVersion(): string {
  computed ??= process.env.LAKEHOUSE_CODE_VERSION ?? hashOfCode(fileURLToPath(new URL('..', import.meta.url)));
  return computed;
}

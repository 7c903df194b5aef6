import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { startPostgres } from '../../lib/demo/postgres.js';
import { bundleOptions } from '../../lib/infra/esbuild-options.js';
import { bundleCommandLine } from '../../scripts/bundle.mjs';

/** One PostgreSQL server, one scratch folder and one compiled command line for all the tests. */
export default async function setup({ provide }) {
  const scratch = mkdtempSync(join(tmpdir(), 'lakehouse-tests-'));
  mkdirSync('.build', { recursive: true });
  const outdir = mkdtempSync(resolve('.build/tests-'));
  bundleCommandLine(outdir, bundleOptions('test'));
  provide('command', join(outdir, 'lakehouse.js'));
  const server = await startPostgres();
  provide('scratch', scratch);
  provide('postgres', server.url);
  return async () => {
    await server.stop();
    for (const folder of [scratch, outdir]) rmSync(folder, { recursive: true, force: true });
  };
}

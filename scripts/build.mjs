// Compiles into an empty dist/, so that a removed source leaves nothing behind, and makes the command executable.
import { execSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { bundleCommandLine } from './bundle.mjs';

rmSync('dist', { recursive: true, force: true });
execSync('tsc -p tsconfig.json', { stdio: 'inherit' });
const { codeVersion } = await import('../dist/lib/engine/code-version.js');
const { bundleOptions } = await import('../dist/lib/infra/esbuild-options.js');
bundleCommandLine('dist/bin', bundleOptions(codeVersion()));
const { copyOutlines } = await import('../dist/lib/report/outline-files.js');
copyOutlines('.');
chmodSync('dist/bin/lakehouse.js', 0o755);

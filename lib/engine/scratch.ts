import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hasDied, thisProcess } from '../lake/owner.js';

let root: string | undefined;

/**
 * Scratch holds patient data, so what a killed process left is removed by the next one. That one may have the same id, as
 * on Lambda, so a folder's name also says when its process started.
 */
function sweep(prefix: string): void {
  for (const name of readdirSync(tmpdir()).filter((entry) => entry.startsWith(prefix))) {
    const [, pid, started] = /^([1-9]\d*)(?:\.(\d+))?-/.exec(name.slice(prefix.length)) ?? [];
    if (pid && hasDied({ host: thisProcess().host, pid: Number(pid), started })) {
      rmSync(join(tmpdir(), name), { recursive: true, force: true });
    }
  }
}

/** The folder is renamed first, so that threads that are still at work cannot add to it. */
function removeScratch(): void {
  if (root === undefined || !existsSync(root)) return;
  renameSync(root, `${root}-removed`);
  rmSync(`${root}-removed`, { recursive: true, force: true, maxRetries: 3 });
}

/**
 * For the command line only: a program that imports the library keeps its own signal handling. The process still dies of
 * the signal, which frees its lease and stops the demo's PostgreSQL. A command that listens for it ends by itself instead.
 */
export function removeScratchOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, function stop() {
      if (process.listenerCount(signal) > 1) return;
      try {
        removeScratch();
      } finally {
        process.off(signal, stop).kill(process.pid, signal);
      }
    });
  }
}

/** This process's scratch folder. Only its owner can enter it, and it is removed when the process exits. */
export function scratchRoot(): string {
  if (root === undefined) {
    const { host, pid, started } = thisProcess();
    // No other machine shares a Lambda's /tmp, and a restarted runtime need not look like the same host.
    const machine = process.env.AWS_LAMBDA_FUNCTION_NAME ? 'lambda' : host;
    const user = createHash('sha256').update(`${machine}/${process.getuid?.()}`).digest('hex');
    const prefix = `lakehouse-scratch-${user.slice(0, 8)}-`;
    sweep(prefix);
    root = mkdtempSync(join(tmpdir(), `${prefix}${pid}${started ? `.${started}` : ''}-`));
    process.once('exit', removeScratch);
  }
  mkdirSync(root, { recursive: true, mode: 0o700 });
  return root;
}

export async function withScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(scratchRoot(), 'task-'));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

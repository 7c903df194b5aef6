// Which files may have changed. The system's events are quick, and cost nothing for old files. Scans catch what they miss.
import { type FSWatcher, statSync, watch } from 'node:fs';
import { posix } from 'node:path';
import { isS3 } from '../lake/lake.js';
import type { Storage } from '../lake/storage/index.js';

export interface FileEvents {
  /** The names that may have appeared, changed or gone since the last call. The first call gives them all. */
  collect(): Promise<string[]>;
  close(): void;
}

/** However many files there are, scans take at most 2 % of the time. */
const restPerScan = 50;

export function watchFolder(landing: Storage, isWatched: (name: string) => boolean): FileEvents {
  const local = !isS3(landing.locate(''));
  const watchers = new Map<string, FSWatcher>();
  const changed = new Set<string>();
  let stamps = new Map<string, string>();
  let nextScan = 0;

  function listen(folder: string): void {
    if (!local || watchers.has(folder)) return;
    const onEvent = (entry: string | null): void => {
      const name = posix.join(folder, entry ?? '');
      if (isWatched(name)) changed.add(name);
      else if (isFolder(landing.locate(name))) nextScan = 0;
    };
    try {
      const watcher = watch(landing.locate(folder), (_, entry) => onEvent(entry));
      watchers.set(
        folder,
        watcher.on('error', () => watchers.delete(folder)),
      );
    } catch {
      // A network share, or the system's limit on watches: the scans remain.
    }
  }

  async function scan(): Promise<void> {
    const began = performance.now();
    listen('.');
    const files = (await landing.list('')).filter(({ key }) => stamps.has(key) || isWatched(key));
    const found = new Map(files.map(({ key, stamp }) => [key, stamp]));
    for (const name of [...found.keys(), ...stamps.keys()]) if (found.get(name) !== stamps.get(name)) changed.add(name);
    for (const name of found.keys()) listen(posix.dirname(name));
    stamps = found;
    nextScan = performance.now() + Math.max(local ? 500 : 5000, (performance.now() - began) * restPerScan);
  }

  return {
    async collect() {
      if (performance.now() >= nextScan) await scan();
      const names = [...changed];
      changed.clear();
      return names;
    },
    close() {
      for (const watcher of watchers.values()) watcher.close();
    },
  };
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

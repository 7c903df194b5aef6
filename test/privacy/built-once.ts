import { cpSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { folderWith } from '../support/folders.js';

/** Builds a lake at the first call. Each later call puts it back as it was then, with its key, definition and files. */
export function builtOnce(build) {
  let built;
  let copies = [];
  return async () => {
    if (built) {
      for (const { folder, copy } of copies) {
        rmSync(folder, { recursive: true });
        cpSync(copy, folder, { recursive: true });
      }
      return built;
    }
    built = await build();
    copies = [dirname(built.lake), built.pipeline, built.files].map((folder) => ({ folder, copy: folderWith() }));
    for (const { folder, copy } of copies) cpSync(folder, copy, { recursive: true });
    return built;
  };
}

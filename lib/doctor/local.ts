import { accessSync, constants, existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { connectionsAtOnce } from '../bronze/postgres/connection.js';
import { isS3, openLake } from '../lake/lake.js';
import { codeOf } from '../pipeline/errors.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { existingKey, type Locations, openLanding, postgresConfig } from '../run/local.js';
import type { Check } from './check.js';
import type { ConnectionNeeds } from './connections.js';
import { checkDatabase } from './database.js';
import { checkFiles } from './files.js';
import { checkLake } from './lake.js';

/** One holds the snapshot, and the others read. A refused connection fails a run on this machine. */
const connectionNeeds = (sequential: boolean): ConnectionNeeds =>
  sequential
    ? { least: 2, wanted: 2 }
    : {
        least: connectionsAtOnce + 1,
        wanted: connectionsAtOnce + 1,
        otherwise: 'run with --sequential, which needs 2',
      };

/** A failure if the lake's folder, or the one that it would be made in, cannot be written. */
function unwritable(folder: string): Check[] | undefined {
  if (!existsSync(folder)) return unwritable(dirname(folder));
  try {
    // With the dot, a file is refused as well.
    accessSync(`${folder}/.`, constants.W_OK);
    return undefined;
  } catch (error) {
    const message = `The lake cannot be written in ${folder} (${codeOf(error)}): give this user the right, or choose another --lake.`;
    return [{ name: 'lake', status: 'failed', message }];
  }
}

/** Checks what a run on this machine would need, with the same options. It writes nothing. */
export async function examineLocally(
  pipeline: Pipeline,
  { files, sequential = false, ...locations }: Locations & { readonly sequential?: boolean | undefined },
): Promise<Check[]> {
  const { lake: location = '.lake' } = locations;
  const checkOwnLake = async () => {
    const lake = await openLake(location);
    return checkLake({ pipeline, lake }, () => existingKey(pipeline, lake, location, locations.key));
  };
  return [
    ...(await checkDatabase(pipeline, postgresConfig(locations.postgres), connectionNeeds(sequential))),
    ...(await checkFiles(pipeline, () => openLanding(files))),
    ...((isS3(location) ? undefined : unwritable(resolve(location))) ?? (await checkOwnLake())),
  ];
}

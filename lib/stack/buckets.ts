import type { Lake } from '../lake/lake.js';
import type { Storage } from '../lake/storage/index.js';
import { s3Storage } from '../lake/storage/s3.js';
import type { ZoneName } from './outputs.js';

export interface Buckets {
  readonly lake: Lake;
  readonly landing: Storage;
  /** Athena's query results. */
  readonly results: Storage;
  /** Where a pipeline's source files are dropped: its folder of the landing bucket. */
  landingOf(pipeline: string): Storage;
}

export function openBuckets(bucketOf: (zone: ZoneName) => string, databasePrefix: string | undefined): Buckets {
  const open = (zone: ZoneName, folder = '') => s3Storage(`s3://${bucketOf(zone)}/${folder}`);
  return {
    lake: {
      bronze: open('bronze'),
      silver: open('silver'),
      gold: open('gold'),
      control: open('control'),
      ...(databasePrefix && { databasePrefix }),
    },
    landing: open('landing'),
    results: open('results'),
    landingOf: (pipeline) => open('landing', pipeline),
  };
}

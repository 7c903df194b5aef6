import type { Foundation } from './foundation.js';
import { grantBucket } from './grants.js';
import type { AfterRelease } from './workflow/machine.js';

/** In the results bucket, whose lifecycle rule bounds them. */
export const reportKeys = ['reports/*'];

/** Stores the report of each release, and the data dictionary beside it. */
export function addReport(foundation: Pick<Foundation, 'zones' | 'addFunction'>, synthetic: boolean): AfterRelease {
  const { zones } = foundation;
  const report = foundation.addFunction('Report', {
    entry: 'report',
    description: 'Stores the report of a release, and the data dictionary',
    environment: { LAKEHOUSE_SYNTHETIC: String(synthetic) },
  });
  grantBucket(report, zones.gold, ['read']);
  grantBucket(report, zones.control, ['read'], ['*/head.json', '*/releases/*', '*/runs/*', '*/streams/*']);
  grantBucket(report, zones.results, ['write'], reportKeys);
  return (step) => step('Report', report, { 'release.$': '$.release' });
}

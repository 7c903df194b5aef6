import { Stack } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { currentDatabase } from '../lake/glue/table.js';
import type { Foundation } from './foundation.js';
import { grantBucket, grantGlue } from './grants.js';
import type { AfterRelease } from './workflow/machine.js';

/** Times, on Athena, the queries that say `benchmark: true`. */
export function addBenchmark(scope: Construct, foundation: Foundation): AfterRelease {
  const { zones, pipelines, functionQueries } = foundation;
  const benchmark = foundation.addFunction('Benchmark', {
    entry: 'benchmark',
    description: 'Times the named queries on Athena',
    memoryMegabytes: 512,
  });
  const databases = pipelines.map(({ name }) => currentDatabase(foundation, name));
  functionQueries.grantQuery(benchmark);
  grantGlue(benchmark, Stack.of(scope), ['read'], databases);
  grantBucket(benchmark, zones.gold, ['read', 'athena']);
  grantBucket(benchmark, zones.control, ['write'], ['*/runs/*/benchmark.json']);

  return (step, pipeline) =>
    pipeline.queries.some((query) => query.benchmark)
      ? step('Benchmarks', benchmark, { 'release.$': '$.release' })
      : undefined;
}

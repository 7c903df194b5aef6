import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** With no earlier run to go by, files start by size. This small one takes the longest, and would end up running alone. */
const isLongest = ({ moduleId }: TestSpecification) => Number(moduleId.endsWith('test/docs/commands.test.ts'));

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    return (await super.sort(files)).toSorted((a, b) => isLongest(b) - isLongest(a));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/aws/**', 'test/localstack/**', 'test/package/**', 'test/superset/real/**'],
    globalSetup: 'test/support/setup.ts',
    setupFiles: 'test/support/each-file.ts',
    isolate: false,
    // Generous, since .ci/run has these tests share two cores with the AWS rig.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    // One more than two cores, since tests also wait: for the disk, for locks and for PostgreSQL.
    maxWorkers: 3,
    sequence: { sequencer: LongestFirst },
    // Editing the source while tests run must not turn a reused task into a built one.
    env: { LAKEHOUSE_CODE_VERSION: 'test', AWS_EC2_METADATA_DISABLED: 'true' },
  },
});

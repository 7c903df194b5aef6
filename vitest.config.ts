import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/aws/**', 'test/localstack/**', 'test/package/**', 'test/superset/real/**'],
    globalSetup: 'test/support/setup.ts',
    // Generous, since .ci/run has these tests share two cores with the AWS rig.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    maxWorkers: 2,
    // Editing the source while tests run must not turn a reused task into a built one.
    env: { LAKEHOUSE_CODE_VERSION: 'test', AWS_EC2_METADATA_DISABLED: 'true' },
  },
});

import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Each file packs the package, which builds dist/, so they take turns.
  test: { fileParallelism: false, include: ['test/package/*.test.ts'], testTimeout: 600_000, hookTimeout: 600_000 },
});

import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['test/superset/real/*.test.ts'], testTimeout: 900_000, hookTimeout: 1_800_000 },
});

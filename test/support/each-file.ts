// A worker runs many files in one process, so that it loads and compiles the product once. Each file starts clean.
import { afterAll, vi } from 'vitest';

afterAll(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { removeScratchOnSignals } from '../lib/engine/scratch.js';
import { codeOf } from '../lib/pipeline/errors.js';

// A reader that has had enough, such as `head`, is no fault.
process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : 1));

// The heap is small and its buffers short-lived: by default it would be collected whole several times a second.
setFlagsFromString('--heap-growing-percent=400');

// DuckDB's allocator soon gives freed memory back, and the next query then has the kernel supply it again, page by page.
// One arena lets any thread reuse it. The setting is read when DuckDB loads, so the program is imported after it.
process.env.DUCKDB_JE_MALLOC_CONF ??= 'dirty_decay_ms:10000,narenas:1';

removeScratchOnSignals();

const { main } = await import('../lib/cli/program.js');
await main(process.argv.slice(2));

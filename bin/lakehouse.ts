#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { main } from '../lib/cli/program.js';
import { removeScratchOnSignals } from '../lib/engine/scratch.js';
import { codeOf } from '../lib/pipeline/errors.js';

// A reader that has had enough, such as `head`, is no fault.
process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : 1));

// The heap is small and its buffers short-lived: by default it would be collected whole several times a second.
setFlagsFromString('--heap-growing-percent=400');

removeScratchOnSignals();

await main(process.argv.slice(2));

// Records what a release promises, from a built checkout of it: npx tsx test/released/record.ts CHECKOUT
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { zipSync } from 'fflate';
import { writeFiles } from '../support/write-files.js';
import { clinic, clinicKey, clinicOn } from './clinic.js';
import { callOn, fieldsOf, interfaceOf } from './interface.js';

const root = resolve(process.argv[2]);
const release = execFileSync('git', ['rev-parse', '--short=7', 'HEAD'], { cwd: root, encoding: 'utf8' }).trim();
const load = (name) => import(join(root, 'dist/lib', `${name}.js`));
const scratch = mkdtempSync(join(tmpdir(), 'lakehouse-record-'));
const lake = join(scratch, 'lake');
process.env.LAKEHOUSE_KEY = clinicKey;

/** A lease names the machine that took it. */
const withoutHost = (path, bytes) =>
  path.endsWith('lease.json') ? Buffer.from(String(bytes).replace(/"host":"[^"]*"/, '"host":"elsewhere"')) : bytes;

const { queryPipeline } = await load('index');
const life = clinicOn({
  call: callOn((await load('cli/program')).main, clinic, lake),
  query: (request) => queryPipeline(clinic, { lake, ...request }),
  files: join(scratch, 'files'),
});
await life.begin();
const stored = readdirSync(lake, { recursive: true, withFileTypes: true })
  .filter((entry) => entry.isFile())
  .map((entry) => join(entry.parentPath, entry.name))
  .map((path) => [relative(lake, path), withoutHost(path, readFileSync(path))]);
const { rows, printed } = await life.goOn();
const cdk = createRequire(join(root, 'package.json'))('aws-cdk-lib');
const promised = { ...(await interfaceOf(root, load, cdk, join(scratch, 'cdk.out'))), fields: fieldsOf(printed) };
writeFiles(join('test/released', release), {
  'lake.zip': zipSync(Object.fromEntries(stored), { level: 9 }),
  'rows.json': `${JSON.stringify(rows, null, 2)}\n`,
  'interface.json': `${JSON.stringify(promised, null, 2)}\n`,
});
rmSync(scratch, { recursive: true });

// What the rig runs, installed once by pip, npm and Maven into a cache outside the checkout.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { run } from './processes.js';

const cache =
  process.env.LAKEHOUSE_RIG_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'chu-lakehouse');

/** The record is written last, so an interrupted install, or one of other versions, is done again. */
async function cached(name: string, versions: string[], install: (folder: string) => Promise<unknown>) {
  const folder = join(cache, name);
  const record = join(folder, 'installed.txt');
  if (existsSync(record) && readFileSync(record, 'utf8') === versions.join(' ')) return folder;
  console.error(`Installing ${versions.join(', ')} in ${folder}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  await install(folder);
  writeFileSync(record, versions.join(' '));
  return folder;
}

const inside = (folder: string, rest: string) =>
  existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name, rest)) : [];

async function findProgram(wanted: string, candidates: (string | undefined)[], version: RegExp): Promise<string> {
  for (const candidate of candidates) {
    if (candidate && version.test(await run(candidate, ['--version']).catch(() => ''))) return candidate;
  }
  throw new Error(`The rig needs ${wanted}.`);
}

async function virtualEnvironment(name: string, packages: string[], version = '3.13'): Promise<string> {
  const folder = await cached(name, packages, async (target) => {
    const pyenv = inside(join(process.env.PYENV_ROOT ?? join(homedir(), '.pyenv'), 'versions'), 'bin/python');
    const python = await findProgram(
      `Python ${version}, as python${version} or under pyenv`,
      [`python${version}`, 'python3', ...pyenv],
      new RegExp(`^Python ${version}\\.`),
    );
    await run(python, ['-m', 'venv', target]);
    await run(join(target, 'bin/pip'), ['install', '--quiet', ...packages]);
  });
  return join(folder, 'bin');
}

/** The `bin` folder of a Python that has MiniStack, cfn-lint and deltalake. */
export const pythonTools = () =>
  virtualEnvironment('ministack', [
    'ministack==1.5.33',
    'cryptography==51.0.1',
    'cfn-lint==1.64.0',
    'deltalake==1.7.0',
    'pyarrow==26.0.1',
  ]);

/** The `bin` folder of the `aws` command, which the docs' procedures use. */
export const awsCommandLine = () => virtualEnvironment('awscli', ['awscli==1.45.11']);

export const localStackTools = () =>
  virtualEnvironment('localstack', [
    'localstack-core[runtime]==4.14.0',
    'cbor2==5.7.1',
    'pyopenssl==25.3.0',
    'localstack-twisted==25.5.0',
  ]);

/** The `bin` folder of a Python that has Superset, what it needs to start, and its drivers for DuckDB and Athena. */
export const supersetTools = () =>
  virtualEnvironment(
    'superset',
    [
      'apache-superset==6.1.0',
      'rich==15.0.0',
      'cachetools==8.0.5',
      'flask-caching==2.3.1',
      'pyathena==2.25.2',
      'duckdb-engine==0.17.0',
      'duckdb==2.0.1',
    ],
    '3.11',
  );

/** The folder of the `node` that Lambda runs. */
export async function lambdaNode(): Promise<string> {
  // The package `node` would pick this one with an install script, which npm may be set to skip.
  const name = process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform;
  const binary = `node-${name}-${process.arch}`;
  const folder = await cached('node', [`${binary}@24.21.0`], (target) =>
    run('npm', ['install', '--prefix', target, '--no-audit', '--no-fund', `${binary}@24.21.0`], { cwd: target }),
  );
  return join(folder, 'node_modules', binary, 'bin');
}

export function trinoJava(): Promise<string> {
  const home = process.env.JAVA_HOME && join(process.env.JAVA_HOME, 'bin/java');
  const installed = [
    ...inside('/usr/lib/jvm', 'bin/java'),
    ...inside('/Library/Java/JavaVirtualMachines', 'Contents/Home/bin/java'),
  ];
  return findProgram('a JDK 24 or 25 for Trino: set JAVA_HOME', [home, ...installed], /^\w+ 2[45]\b/);
}

/** Trino's `lib` folder, and `plugin` with Hive alone. */
export function trinoHome(): Promise<string> {
  const artifacts = ['io.trino:trino-server-core:476:tar.gz', 'io.trino:trino-hive:476:zip'];
  return cached('trino', artifacts, async (cwd) => {
    for (const artifact of artifacts) {
      await run('mvn', ['-q', '-B', 'dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${cwd}`], { cwd });
    }
    // The jars of `lib` are hard links into the plugins, so the whole archive has to be unpacked.
    await run('tar', ['xzf', 'trino-server-core-476.tar.gz', '--strip-components=1'], { cwd });
    await run(join(await trinoJava(), '../jar'), ['xf', 'trino-hive-476.zip'], { cwd });
    for (const name of ['plugin', 'trino-server-core-476.tar.gz', 'trino-hive-476.zip']) {
      rmSync(join(cwd, name), { recursive: true });
    }
    mkdirSync(join(cwd, 'plugin'));
    renameSync(join(cwd, 'trino-hive-476'), join(cwd, 'plugin/hive'));
  });
}

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { region } from './ministack.js';
import { freePort, run, startServer } from './processes.js';
import { trinoHome, trinoJava } from './tools.js';

function writeProperties(path: string, properties: Record<string, string | number | boolean>): void {
  const lines = Object.entries(properties).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(path, lines.join(''));
}

/** A one-node Trino whose catalog `awsdatacatalog` is the emulator's Glue and S3. */
export async function startTrino(folder: string, aws: { endpoint: string; certificate: string }) {
  const [home, java, port] = await Promise.all([trinoHome(), trinoJava(), freePort()]);
  const [cwd, url] = [join(folder, 'trino'), `http://127.0.0.1:${port}`];
  mkdirSync(join(cwd, 'etc/catalog'), { recursive: true });
  const trust = ['-keystore', join(cwd, 'trust.p12'), '-storepass', 'public'];
  await run(join(java, '../keytool'), ['-importcert', '-noprompt', '-file', aws.certificate, ...trust]);
  writeProperties(join(cwd, 'etc/config.properties'), {
    coordinator: true,
    'node.environment': 'rig',
    'node.bind-ip': '127.0.0.1',
    'node.internal-address': '127.0.0.1',
    'http-server.http.port': port,
    'http-server.log.enabled': false,
    'discovery.uri': url,
    'plugin.dir': join(home, 'plugin'),
    'web-ui.enabled': false,
    // With one writer, Hive's limit of 100 partitions a writer is Athena's limit of 100 a query.
    'task.max-writer-count': 1,
    'task.concurrency': 2,
  });
  const access = { region, 'aws-access-key': 'test', 'aws-secret-key': 'test' };
  const under = (prefix: string, values: object) =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [`${prefix}.${name}`, value]));
  writeProperties(join(cwd, 'etc/catalog/awsdatacatalog.properties'), {
    'connector.name': 'hive',
    'hive.metastore': 'glue',
    'hive.partition-projection-enabled': true,
    'hive.non-managed-table-writes-enabled': true,
    'hive.collect-column-statistics-on-write': false,
    'hive.table-statistics-enabled': false,
    'hive.compression-codec': 'SNAPPY',
    'fs.native-s3.enabled': true,
    ...under('hive.metastore.glue', { ...access, 'endpoint-url': aws.endpoint }),
    ...under('s3', { ...access, endpoint: aws.endpoint, 'path-style-access': true }),
  });
  const options = [
    '-Xmx3G',
    // The queries are small: compiling less and collecting on one thread leaves the cores to the Lambdas.
    '-XX:TieredStopAtLevel=1',
    '-XX:ReservedCodeCacheSize=256M',
    '-XX:+UseSerialGC',
    '-XX:+EnableDynamicAgentLoading',
    '-Djdk.attach.allowAttachSelf=true',
    '-Duser.timezone=UTC',
    '-Dfile.encoding=UTF-8',
    `-Djavax.net.ssl.trustStore=${join(cwd, 'trust.p12')}`,
    '-Djavax.net.ssl.trustStorePassword=public',
    '-Dconfig=etc/config.properties',
  ];
  const { stop } = await startServer([java, ...options, '-cp', join(home, 'lib/*'), 'io.trino.server.TrinoServer'], {
    env: { PATH: '/usr/bin:/bin', AWS_EC2_METADATA_DISABLED: 'true' },
    cwd,
    log: join(folder, 'trino.log'),
    ready: () =>
      fetch(`${url}/v1/info`).then(
        async (response) => response.ok && (await response.json()).starting === false,
        () => false,
      ),
  });
  return { url, stop };
}

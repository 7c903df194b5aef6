import { SecretValue, Stack } from 'aws-cdk-lib';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { type ISecret, Secret } from 'aws-cdk-lib/aws-secretsmanager';
import type { Construct } from 'constructs';
import { currentDatabase, historyDatabase, workDatabase } from '../lake/glue/table.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { acknowledge } from './acknowledge.js';
import { usesAthenaEngine } from './catalog.js';
import type { Foundation } from './foundation.js';
import { grantBucket, grantGlue, grantSecret } from './grants.js';
import { addOutput } from './output.js';
import type { DatabaseAddress } from './props.js';
import type { SourceAccess } from './source-network.js';

/** A function for each kind of task, and the one that begins, checks and publishes a run. */
export type Workers = Readonly<Record<'postgres' | 'files' | 'silver' | 'gold' | 'coordinator', LambdaFunction>>;

export interface Sources {
  /** By pipeline, for each that reads PostgreSQL. */
  readonly secrets: ReadonlyMap<string, ISecret>;
  readonly addresses: ReadonlyMap<string, DatabaseAddress>;
  readonly access: SourceAccess | undefined;
}

/** What any task writes in the control bucket. The head and the releases are the coordinator's alone. */
const runRecords = ['*/runs/*', '*/lease.json'];

export function blankSecret(scope: Construct, pipeline: string, encryptionKey: IKey): Secret {
  const blank = SecretValue.unsafePlainText('');
  const secret = new Secret(scope, `${pipeline}-database`, {
    description: `How the pipeline ${pipeline} reaches its PostgreSQL. Fill it in before the first run.`,
    encryptionKey,
    secretObjectValue: { host: blank, dbname: blank, username: blank, password: blank },
  });
  acknowledge(secret, 'SMG4', 'The account belongs to the source database, whose owners rotate it.');
  return secret;
}

function postgresExtractor(
  scope: Construct,
  foundation: Foundation,
  { secrets, addresses, access }: Sources,
): LambdaFunction {
  const description = 'Copies PostgreSQL tables to bronze';
  const extractor = foundation.addFunction('ExtractPostgres', { entry: 'task', description, access });
  for (const [name, secret] of secrets) {
    grantSecret(extractor, secret);
    extractor.addEnvironment(`LAKEHOUSE_DATABASE_${name.toUpperCase()}`, secret.secretArn);
    const address = addresses.get(name);
    if (address) {
      const { host, port, dbname } = address;
      const text = Stack.of(scope).toJsonString({ host, port, dbname });
      extractor.addEnvironment(`LAKEHOUSE_ADDRESS_${name.toUpperCase()}`, text);
    }
    addOutput(scope, ['secret', 'database', name], secret.secretArn);
  }
  return extractor;
}

/** The functions of a run, each with the rights that its step needs. */
export function addWorkers(scope: Construct, foundation: Foundation, sources: Sources): Workers {
  const { landing, bronze, silver, gold, control, pseudonymSecret } = foundation.zones;
  const stack = Stack.of(scope);
  const databaseOf = ({ name }: Pipeline) => currentDatabase(foundation, name);
  const names = foundation.pipelines.map(databaseOf);

  const postgres = postgresExtractor(scope, foundation, sources);
  grantBucket(postgres, bronze, ['list', 'write']);

  const files = foundation.addFunction('ExtractFiles', { entry: 'task', description: 'Reads landing files to bronze' });
  grantBucket(files, landing, ['read']);
  grantBucket(files, bronze, ['list', 'write']);

  const pseudonymiser = foundation.addFunction('Pseudonymise', {
    entry: 'task',
    description: 'Types, checks and pseudonymises bronze into silver',
  });
  // It keeps rejected rows in the identifying zone, and takes erased people out of it.
  grantBucket(pseudonymiser, bronze, ['read', 'write', 'remove', 'purge']);
  grantBucket(pseudonymiser, silver, ['read', 'write', 'remove']);
  grantSecret(pseudonymiser, pseudonymSecret);

  const model = foundation.addFunction('Model', { entry: 'task', description: 'Builds gold from silver' });
  grantBucket(model, silver, ['read']);
  grantBucket(model, gold, ['read', 'write']);

  const coordinator = foundation.addFunction('Coordinate', {
    entry: 'coordinate',
    description: 'Begins a run, checks it, publishes it and cleans up',
  });
  grantBucket(coordinator, bronze, ['remove']);
  for (const bucket of [silver, gold, control]) grantBucket(coordinator, bucket, ['read', 'write', 'remove']);
  grantGlue(coordinator, stack, ['read', 'define'], [...names, ...names.map(historyDatabase)]);

  const records = (worker: LambdaFunction, ...keys: string[]) => {
    grantBucket(worker, control, ['read']);
    grantBucket(worker, control, ['write'], [...runRecords, ...keys]);
  };
  for (const extractor of [postgres, files]) records(extractor, '*/manifests/bronze_*');
  records(pseudonymiser, '*/manifests/bronze_*', '*/manifests/silver_*', '*/key.json', '*/suppressed.json');
  records(model, '*/manifests/*');

  const work = foundation.pipelines.filter(usesAthenaEngine).map(databaseOf).map(workDatabase);
  if (work.length > 0) {
    for (const worker of [pseudonymiser, model, coordinator]) {
      foundation.functionQueries.grantQuery(worker);
      grantGlue(worker, stack, ['read', 'define', 'insert'], work);
      grantBucket(worker, silver, ['athena']);
    }
    for (const worker of [model, coordinator]) grantBucket(worker, gold, ['athena']);
    // Athena's files are renamed, and Athena removes its own when an INSERT fails.
    grantBucket(model, gold, ['remove']);
  }
  return { postgres, files, silver: pseudonymiser, gold: model, coordinator };
}

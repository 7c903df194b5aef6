import { Annotations, Stack, Tags } from 'aws-cdk-lib';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Schedule } from 'aws-cdk-lib/aws-scheduler';
import type { StateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { currentDatabase } from '../lake/glue/table.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { Alarms, deadlineFor } from './alarms.js';
import { addAuditTrail } from './audit-trail.js';
import { addBenchmark } from './benchmark.js';
import { writeBundle } from './bundle.js';
import { PipelineCatalog } from './catalog.js';
import { addDashboard } from './dashboard.js';
import { DemoDatabase } from './demo-database.js';
import { DemoStart } from './demo-start.js';
import { addDoctor } from './doctor.js';
import { duckdbLayer, localCode } from './duckdb-layer.js';
import type { Foundation } from './foundation.js';
import { type FunctionDefaults, type FunctionOptions, houseFunction } from './function.js';
import { machineLogs } from './machine-logs.js';
import { addOutput } from './output.js';
import { Policies } from './policies.js';
import type { LakehouseProps } from './props.js';
import { addReport } from './report.js';
import { longestPause, timingOf } from './schedule.js';
import { SourceAccess } from './source-network.js';
import { addStreams } from './stream.js';
import { releaseWhenStopped, scheduleRuns } from './triggers.js';
import { addDefinitionWarnings, readsPostgres, validatedPipelines } from './validate.js';
import { addWorkers, blankSecret, type Workers } from './workers.js';
import { type AfterRelease, RunMachine } from './workflow/machine.js';
import { Workgroup } from './workgroup.js';
import { type OwnZones, Zones } from './zones.js';

/** Whatever the app has chosen: the buckets take no ACL, and a managed policy has at most 6,144 characters. */
const neededFlags = ['@aws-cdk/aws-s3:serverAccessLogsUseBucketPolicy', '@aws-cdk/aws-iam:minimizePolicies'];

/** The buckets, functions, state machines, catalog and alarms that run some pipelines. One to a stack. */
export class Lakehouse extends Construct {
  readonly pipelines: readonly Pipeline[];
  /** With `adopt`, the keys and the secret are outside the stack: they have only the methods of `IKey` and `ISecret`. */
  readonly zones: OwnZones;
  /** The Athena workgroup of people. */
  readonly analysts: Workgroup;
  /** The Athena workgroup of the functions. */
  readonly functionQueries: Workgroup;
  readonly functions: LambdaFunction[] = [];
  readonly workers: Workers;
  /** By pipeline. */
  readonly machines = new Map<string, Readonly<Record<'split' | 'sequential', StateMachine>>>();
  readonly alarms: Alarms;
  readonly policies: Policies;
  private readonly defaults: FunctionDefaults;
  private readonly schedules: Schedule[] = [];

  constructor(scope: Construct, id: string, props: LakehouseProps) {
    super(scope, id);
    for (const flag of neededFlags) this.node.setContext(flag, true);
    const { demo, databasePrefix, scanLimitGigabytes = 10, logRetention = RetentionDays.ONE_YEAR } = props;
    const { stackName, region } = Stack.of(this);
    this.pipelines = validatedPipelines(props, region);
    Tags.of(this).add('lakehouse:stack', stackName);
    addDefinitionWarnings(this, this.pipelines);
    const zones = new Zones(this, 'Zones', props);
    this.zones = zones as OwnZones;
    if (props.auditTrail) addAuditTrail(this, zones);
    this.alarms = new Alarms(this, 'Alarms', props.alarmEmail);
    this.analysts = new Workgroup(this, 'Analysts', { zones, description: 'Queries on gold', scanLimitGigabytes });
    this.functionQueries = new Workgroup(this, 'Functions', { zones, description: 'Models, checks and benchmarks' });
    addOutput(this, ['workgroup'], this.analysts.name);
    addOutput(this, ['pipelines'], this.pipelines.map(({ name }) => name).join(','));
    if (databasePrefix) addOutput(this, ['database', 'prefix'], databasePrefix);
    this.defaults = {
      code: localCode(undefined, (folder) => writeBundle(folder, this.pipelines)),
      duckdb: duckdbLayer(this, 'DuckDB'),
      memoryMegabytes: props.memoryMegabytes ?? 3008,
      logRetention,
      environment: {
        ...zones.environment,
        LAKEHOUSE_WORKGROUP: this.functionQueries.name,
        ...(databasePrefix && { LAKEHOUSE_GLUE_PREFIX: databasePrefix }),
      },
    };

    const { pipelines, analysts, functionQueries, machines, functions } = this;
    const foundation: Foundation = {
      pipelines,
      zones,
      databasePrefix,
      functionQueries,
      addFunction: this.addFunction.bind(this),
    };
    const database = demo && new DemoDatabase(this, 'DemoDatabase');
    const network = database?.network ?? props.network;
    const addresses = new Map(Object.entries(props.databaseAddresses ?? {}));
    const access =
      network && new SourceAccess(this, 'SourceAccess', { network, zones, addresses: [...addresses.values()] });
    const givenSecret = (name: string) => database?.secret ?? props.databaseSecrets?.[name];
    const readers = pipelines.filter(readsPostgres).map(({ name }) => name);
    const secrets = new Map(
      readers.map((name) => [name, givenSecret(name) ?? blankSecret(this, name, zones.identifyingKey)]),
    );
    this.workers = addWorkers(this, foundation, { access, secrets, addresses });

    const afterRelease = [addBenchmark(this, foundation), addReport(foundation, demo !== undefined)];
    for (const pipeline of this.pipelines) this.addPipeline(pipeline, props, afterRelease);
    const drops = addStreams(this, foundation, this.alarms);
    if (demo && database) {
      const start = new DemoStart(this, 'Demo', {
        ...demo,
        foundation,
        machines,
        alarms: this.alarms,
        secret: database.secret,
        access,
        logRetention,
      });
      start.node.addDependency(...drops.map(({ rule }) => rule));
    }

    const logGroups = functions.map(({ logGroup }) => logGroup);
    this.policies = new Policies(this, 'Policies', {
      ...foundation,
      analysts,
      logGroups,
      machineLogs: machineLogs(this, logRetention),
      dashboard: addDashboard(this, { alarms: this.alarms.all, machines, functions }),
      schedules: this.schedules,
      drops,
      blankSecrets: [...secrets].flatMap(([name, secret]) => (givenSecret(name) ? [] : secret)),
    });
    addDoctor(this, { workers: this.workers, topic: this.alarms.topic, operator: this.policies.engineer });
  }

  /** Adds a function from lambdas/. It knows where everything is, and may reach nothing until it is granted to. */
  addFunction(id: string, options: FunctionOptions): LambdaFunction {
    const made = houseFunction(this, id, this.defaults, options);
    this.functions.push(made);
    addOutput(this, ['function', id], made.functionName);
    return made;
  }

  private addPipeline(pipeline: Pipeline, props: LakehouseProps, afterRelease: readonly AfterRelease[]): void {
    const { snapshotLimit } = props;
    const { name } = pipeline;
    const scope = new Construct(this, name);
    const database = currentDatabase(props, name);
    const catalog = new PipelineCatalog(scope, 'Catalog', pipeline, database, this.zones.gold);
    this.analysts.addNamedQueries(pipeline, database);

    const shared = {
      pipeline,
      afterRelease,
      snapshotLimit,
      workers: this.workers,
      logRetention: this.defaults.logRetention,
    };
    const split = new RunMachine(scope, 'Split', { ...shared, sequential: false }).machine;
    const sequential = new RunMachine(scope, 'Sequential', { ...shared, sequential: true }).machine;
    for (const [kind, machine] of Object.entries({ split, sequential })) {
      machine.node.addDependency(catalog);
      addOutput(this, ['machine', kind, name], machine.stateMachineArn);
    }
    this.machines.set(name, { split, sequential });

    const timing = timingOf(props, name);
    if (timing) this.schedules.push(scheduleRuns(scope, timing, props.sequential ? sequential : split));
    releaseWhenStopped(scope, name, [split, sequential], this.workers.coordinator);
    const deadline = timing && (props.releaseDeadline ?? deadlineFor(longestPause(timing.expression)));
    if (timing && !deadline) {
      const warning = `${name} runs less often than once a week, so it has no NoRelease alarm.`;
      Annotations.of(scope).addWarningV2('chu-lakehouse:deadline', warning);
    }
    this.alarms.watchRuns(name, { split, sequential }, deadline);
  }
}

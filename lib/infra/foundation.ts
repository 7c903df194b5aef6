import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { StateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import type { Pipeline } from '../pipeline/pipeline.js';
import type { FunctionOptions } from './function.js';
import type { Workgroup } from './workgroup.js';
import type { Zones } from './zones.js';

/** What is built first, and what every function of a lakehouse is then built on. */
export interface Foundation {
  readonly pipelines: readonly Pipeline[];
  readonly zones: Zones;
  /** For `currentDatabase`. */
  readonly databasePrefix: string | undefined;
  /** The Athena workgroup of the functions. */
  readonly functionQueries: Workgroup;
  /** Adds a function from lambdas/. It knows where everything is, and may reach nothing until it is granted to. */
  addFunction(id: string, options: FunctionOptions): LambdaFunction;
}

/** The two state machines of each pipeline, by its name. */
export type Machines = ReadonlyMap<string, Readonly<Record<'split' | 'sequential', StateMachine>>>;

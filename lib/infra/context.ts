// The app's settings, from cdk.json or from `--context name=value`, where every value is text.
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Node } from 'constructs';
import * as z from 'zod';
import { keptFields } from './kept.js';
import { endpointsOf } from './source-network.js';
import { refuse } from './validate.js';

const flag = z.union([z.boolean(), z.stringbool()], { error: 'expected true or false' });
const number = z.union([z.number(), z.string().min(1).transform(Number)]).pipe(z.number('expected a number'));
const list = (item: z.ZodString) =>
  z.preprocess((value) => (typeof value === 'string' ? value.split(/\s*,\s*/) : value), z.array(item).min(1));
const id = (prefix: string) => z.string().regex(new RegExp(`^${prefix}-[0-9a-f]+$`), `expected ${prefix}-…`);
const arn = (service: string, end = '') =>
  z.string().regex(new RegExp(`^arn:aws[a-z-]*:${service}:.+${end}$`), `expected the complete ARN, from ${service}`);
const logDays = Object.values(RetentionDays).filter((days) => typeof days === 'number' && days <= 3653);

function fromJson(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

const port = number.pipe(z.int().min(1).max(65_535));
const schedule = z.preprocess((value) => value !== 'false' && value, z.union([z.literal(false), z.string()]));

const network = z
  .strictObject({
    vpcId: id('vpc'),
    subnetIds: list(id('subnet')),
    securityGroupId: id('sg').optional(),
    port: port.optional(),
    addEndpoints: flag.optional(),
    addS3Endpoint: flag.optional(),
    addSecretsEndpoint: flag.optional(),
    endpointPolicies: flag.optional(),
    routeTableIds: list(id('rtb')).optional(),
    addressRange: z.cidrv4().optional(),
  })
  .refine(
    (value) => !endpointsOf(value).s3 || value.routeTableIds?.length === value.subnetIds.length,
    'the S3 endpoint needs in routeTableIds the table of each subnet: give them, or addS3Endpoint: false',
  );

const secret = z.strictObject({
  arn: arn('secretsmanager', '-[A-Za-z0-9]{6}'),
  keyArn: arn('kms').optional(),
  host: z.string().optional(),
  port: port.optional(),
  dbname: z.string().optional(),
});

const tagRule =
  'expected letters, digits, spaces and _.:/=+-@, up to 128 in a key and 256 in a value, and no key in aws:';
const areTags = (tags: Record<string, string>) =>
  Object.entries(tags).every(
    ([key, value]) =>
      /^(?!aws:).{1,128}$/i.test(key) && value.length <= 256 && /^[\p{L}\p{N} _.:/=+@-]*$/u.test(key + value),
  );

const contextSchema = z.object({
  stackName: z
    .string()
    .regex(/^[A-Za-z][A-Za-z0-9-]{0,63}$/, 'expected up to 64 letters, digits and -')
    .default('ChuLakehouse'),
  region: z
    .string()
    .regex(/^[a-z]+(-[a-z]+)+-\d$/, 'expected a region such as eu-west-3')
    .default('eu-west-3'),
  pipelines: list(z.string().min(1)).default(['chu']),
  schedule: schedule.optional(),
  schedules: z.preprocess(fromJson, z.record(z.string(), schedule)).optional(),
  timeZone: z.string().optional(),
  databasePrefix: z.string().optional(),
  adopt: z.preprocess(fromJson, z.record(z.enum(keptFields), z.string())).optional(),
  auditTrail: flag.optional(),
  tags: z.preprocess(fromJson, z.record(z.string(), z.string()).refine(areTags, tagRule)).optional(),
  terminationProtection: flag.optional(),
  allowRemoval: flag.optional(),
  sequential: flag.optional(),
  demo: flag.default(false),
  demoScale: number.default(0.05),
  databaseSecrets: z.preprocess(fromJson, z.record(z.string(), secret)).optional(),
  network: z.preprocess(fromJson, network).optional(),
  landingRetentionDays: number.optional(),
  bronzeRetentionDays: number.optional(),
  logRetentionDays: number.pipe(z.enum(RetentionDays, `expected one of ${logDays.join(', ')}`)).optional(),
  alarmEmail: z.string().optional(),
  releaseDeadlineHours: number.optional(),
  snapshotLimitMinutes: number.optional(),
  memoryMegabytes: number.optional(),
  scanLimitGigabytes: number.optional(),
});
export type AppSettings = z.infer<typeof contextSchema>;

/** The CDK's own keys have one of these signs, or one of these names. */
const belongsToCdk = /[:@.-]|^(cli|core|acknowledged)/;

export function readSettings(node: Node): AppSettings {
  const given: Record<string, unknown> = node.getAllContext();
  const known = Object.keys(contextSchema.shape);
  const problems = Object.keys(given)
    .filter((name) => !known.includes(name) && !belongsToCdk.test(name))
    .map((name) => `${name} is not a setting: the settings are ${known.join(', ')}`);
  const parsed = contextSchema.safeParse(given);
  for (const { path, message } of parsed.error?.issues ?? []) {
    problems.push(`${path.join('.')}: ${message} (${String(path[0])} is ${JSON.stringify(given[String(path[0])])})`);
  }
  return parsed.success && problems.length === 0 ? parsed.data : refuse(problems);
}

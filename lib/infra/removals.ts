// The CDK forgets a setting that was given by `--context`, so the next deploy would remove what that setting made.
import { CloudFormationClient, DescribeStacksCommand, GetTemplateCommand } from '@aws-sdk/client-cloudformation';
import * as z from 'zod';
import { awsClientOptions } from '../lake/aws-client.js';
import { messageOf, UsageError } from '../pipeline/errors.js';

const rule = z.object({ ExpirationInDays: z.number().optional() });
const properties = z.object({
  Endpoint: z.unknown().optional(),
  BucketName: z.unknown().optional(),
  DatabaseInput: z.object({ Name: z.unknown() }).optional(),
  PrivateDnsEnabled: z.unknown().optional(),
  PolicyDocument: z.unknown().optional(),
  RetentionInDays: z.number().optional(),
  LifecycleConfiguration: z.object({ Rules: z.array(rule) }).optional(),
});
const resourceSchema = z.object({ Type: z.string(), Properties: properties.default({}) });
const templateSchema = z.object({ Resources: z.record(z.string(), resourceSchema) });
type Resource = z.infer<typeof resourceSchema>;

/** What people would miss of a resource, in words that differ when it is replaced. */
function contents(id: string, { Type, Properties: given }: Resource): string[] {
  const byType: Record<string, (string | false)[]> = {
    'AWS::SNS::Subscription': [`the alarms' subscription of ${given.Endpoint} (alarmEmail)`],
    'AWS::RDS::DBInstance': ["the demo's database (demo)"],
    'AWS::Glue::Database': [`the Glue database ${given.DatabaseInput?.Name} (pipelines, databasePrefix)`],
    'AWS::S3::Bucket': [`the bucket ${given.BucketName ?? id} (adopt)`],
    'AWS::SecretsManager::Secret': [`the secret ${id} (databaseSecrets, demo, adopt)`],
    'AWS::CloudTrail::Trail': ['the audit trail (auditTrail)'],
    'AWS::Scheduler::Schedule': [`the schedule ${id} (schedule, schedules)`],
    'AWS::EC2::SecurityGroup': [`the security group ${id} (network, demo)`],
    'AWS::EC2::VPCEndpoint': [
      `the endpoint ${id} (network, demo)`,
      given.PrivateDnsEnabled === true &&
        'private DNS for Secrets Manager, which the whole VPC uses (network.addressRange)',
      given.PolicyDocument !== undefined && `the policy of the endpoint ${id} (network.endpointPolicies)`,
    ],
  };
  return (byType[Type] ?? []).filter((each) => each !== false);
}

const daysKept = ({ Properties: given }: Resource) =>
  given.RetentionInDays ?? given.LifecycleConfiguration?.Rules[0]?.ExpirationInDays ?? Number.POSITIVE_INFINITY;

/** What deploying `next` over `deployed` would take away. */
export function removals(deployed: unknown, next: unknown): string[] {
  const [before, after] = [templateSchema.parse(deployed).Resources, templateSchema.parse(next).Resources];
  const staying = new Set(Object.entries(after).flatMap(([id, resource]) => contents(id, resource)));
  const lost = Object.entries(before).flatMap(([id, resource]) => {
    const days = after[id] ? daysKept(after[id]) : Number.POSITIVE_INFINITY;
    const expiring = resource.Type === 'AWS::S3::Bucket' ? `the objects of ${id}` : 'the logs';
    const expired =
      days < daysKept(resource) ? [`${expiring} that are over ${days} days old (a retention setting)`] : [];
    return [...contents(id, resource).filter((each) => !staying.has(each)), ...expired];
  });
  return [...new Set(lost)];
}

/** Undefined when there is no such stack, or only one whose creation failed or never began. */
export async function deployedTemplate(StackName: string, region: string, account: string): Promise<unknown> {
  const client = new CloudFormationClient({ ...awsClientOptions(), region });
  try {
    const { Stacks: [stack] = [] } = await client.send(new DescribeStacksCommand({ StackName }));
    if (!stack?.StackId?.includes(`:${account}:`))
      throw new Error("the credentials are not those of the CDK's account");
    if (/^(ROLLBACK|REVIEW)_/.test(stack.StackStatus ?? '')) return undefined;
    return JSON.parse((await client.send(new GetTemplateCommand({ StackName }))).TemplateBody ?? '');
  } catch (error) {
    if (!/does not exist/.test(messageOf(error))) {
      console.error(
        `Warning: ${StackName} cannot be read (${messageOf(error)}). See with cdk diff what a deploy removes.`,
      );
    }
    return undefined;
  }
}

const isDemo = (template: unknown): boolean =>
  Object.values(templateSchema.parse(template).Resources).some(({ Type }) => Type === 'AWS::RDS::DBInstance');

/** Throws if deploying `next` over `deployed` would take something away unasked, or put synthetic rows in a real lake. */
export function refuseHarm(name: string, deployed: unknown, next: unknown, allowRemoval = false): void {
  if (isDemo(next) && !isDemo(deployed)) {
    throw new UsageError(
      `${name} is deployed and is no demo: demo would mix synthetic data into its lake. Give the demo another stackName and a databasePrefix.`,
    );
  }
  const lost = allowRemoval ? [] : removals(deployed, next);
  if (lost.length === 0) return;
  throw new UsageError(
    [
      `Deploying these settings would remove from ${name}:`,
      ...lost.map((each) => `- ${each}`),
      'If an earlier deploy had the setting in brackets after --context, put it in cdk.json.',
      'If the removal is intended, add --context allowRemoval=true.',
    ].join('\n'),
  );
}

import { Duration } from 'aws-cdk-lib';
import { AlarmStatusWidget, Dashboard, GraphWidget, type IAlarm, type IMetric } from 'aws-cdk-lib/aws-cloudwatch';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { pipelineMetric } from './alarms.js';
import type { Machines } from './foundation.js';

const graph = (title: string, left: IMetric[], right: IMetric[] = []) =>
  new GraphWidget({ title, left, right, width: 6, period: Duration.hours(1) });

interface Watched {
  readonly alarms: IAlarm[];
  readonly machines: Machines;
  readonly functions: readonly IFunction[];
}

/** The alarms, a row for each pipeline, and a row for the functions. */
export function addDashboard(scope: Construct, watched: Watched): Dashboard {
  const dashboard = new Dashboard(scope, 'Dashboard', { defaultInterval: Duration.days(14) });
  dashboard.addWidgets(new AlarmStatusWidget({ title: 'Alarms', alarms: watched.alarms, width: 24 }));
  for (const [name, machines] of watched.machines) {
    const metric = (metricName: string, statistic?: string) => pipelineMetric(scope, name, metricName, statistic);
    const durations = Object.entries(machines).map(([label, each]) => each.metricTime({ label, statistic: 'Maximum' }));
    const failures = Object.entries(machines).map(([kind, each]) => each.metricFailed({ label: `Failed, ${kind}` }));
    dashboard.addWidgets(
      graph(`${name}: releases and failures`, [metric('Releases'), ...failures]),
      graph(`${name}: time of a run`, durations),
      graph(`${name}: rows`, [metric('RowsRead')], [metric('RowsRejected')]),
      graph(`${name}: benchmark queries`, [metric('QueryTime', 'Average')], [metric('BytesScanned')]),
    );
  }
  const each = (metricName: string, statistic: string) =>
    watched.functions.map((target) => target.metric(metricName, { statistic, label: target.node.id }));
  dashboard.addWidgets(
    graph('Longest call (the limit is 900,000 ms)', each('Duration', 'Maximum')),
    graph('Errors', each('Errors', 'Sum')),
    graph('Throttles', each('Throttles', 'Sum')),
  );
  return dashboard;
}

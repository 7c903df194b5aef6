// A small pipeline about people, for tests that choose its rows.

import { openLake } from '../../lib/lake/lake.js';
import { renderReport } from '../../lib/report/index.js';
import { definitionOf } from '../support/definition.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';

export const clinicReport = `title: <script>alert("title")</script>
figures:
  - { title: Visits, query: total, column: visits, people: patients }
sections:
  - title: Wards
    charts:
      - title: '"><img src=x onerror=alert(1)>'
        query: wards
        label: { title: Ward, column: ward }
        value: { title: Visits, column: visits }
        people: patients
`;

const period = `description: Visits.
parameters: { debut: { type: period_start, default: 2020 }, fin: { type: period_end, default: 2020 } }`;
const counts =
  'count(*) AS visits, count(DISTINCT patient) AS patients FROM visits WHERE day BETWEEN {{ debut }} AND {{ fin }}';

export const clinicFolder = (report?: string) =>
  folderWith({
    'pipeline.yml': 'name: clinic\nlimits: { rejected: 0.5 }\nsources: { visits: { files: visits.csv } }',
    'silver/visits.yml': `duplicates: keep
columns:
  patient: { policy: pseudonymise, domain: patient }
  ward: { policy: keep }
  day: { type: date, required: true, policy: keep }`,
    'gold/visits.sql': 'SELECT * FROM silver_visits',
    'gold/visits.yml': `description: One row a visit.
columns:
  patient: { type: text, description: Who. }
  ward: { type: text, description: Where. }
  day: { type: date, description: When. }`,
    'queries/total.sql': `SELECT ${counts}`,
    'queries/total.yml': period,
    'queries/wards.sql': `SELECT ward, ${counts} GROUP BY ward ORDER BY visits, ward`,
    'queries/wards.yml': period,
    'queries/months.sql': `SELECT date_format(day, '%Y-%m') AS month, ${counts} GROUP BY 1`,
    'queries/months.yml': period.replace('default: 2020', 'default: 1900').replace('default: 2020', 'default: 2100'),
    ...(report && { 'report.yml': report }),
  });

export const visits = (ward: string, count: number, patients = count, day = '2020-03-01') =>
  Array.from({ length: count }, (_, index) => `p${index % patients},"${ward.replaceAll('"', '""')}",${day}`);

export function clinic(report: string | undefined) {
  const [folder, files] = [clinicFolder(report), folderWith()];
  const { lake, publish } = lakeFor(folder, { files });
  return {
    folder,
    lake,
    publish(...rows: string[][]) {
      writeFiles(files, { 'visits.csv': ['patient,ward,day', ...rows.flat(), ''].join('\n') });
      return publish();
    },
    report: async (request = {}) => renderReport(await openLake(lake), definitionOf(folder), request),
  };
}

// What the dashboard shows, in the order of report.yml.
import type { Chart, Figure, Report } from '../pipeline/schema/report.js';
import { Wording } from '../report/page/wording.js';
import { chartSlices, figureSlice, type ItemContext } from './charts.js';
import type { Block, DashboardDefinition } from './dashboard.js';
import { dashboardWords } from './words.js';

const charactersPerLine = 170;

/** Markdown that shows exactly this text: Superset would render its links and its HTML. */
const plainMarkdown = (text: string): string =>
  text.replace(/[!-/:-@[-`{-~]/g, (sign) => `&#${sign.charCodeAt(0)};`).replace(/\s*\n\s*/g, '  \n');

/** Paragraphs, each with an optional bold start. Superset does not fit a block to its text, so the height is estimated. */
function note(paragraphs: readonly { readonly lead?: string; readonly text: string }[], heading = ''): Block {
  const shown = paragraphs.filter(({ text }) => text !== '');
  const written = shown.map(({ lead, text }) => `${lead ? `**${plainMarkdown(lead)}** ` : ''}${plainMarkdown(text)}`);
  const lines = shown
    .flatMap(({ lead = '', text }) => (lead + text).split('\n'))
    .map(({ length }) => Math.ceil(length / charactersPerLine));
  const height = (heading ? 8 : 4) + Math.ceil(2.8 * lines.reduce((sum, count) => sum + count, 0));
  return { markdown: `${heading && `### ${plainMarkdown(heading)}\n\n`}${written.join('  \n')}`, height };
}

export function pageOf(
  report: Report,
  contextOf: (item: Figure | Chart) => ItemContext,
  synthetic: boolean,
): Pick<DashboardDefinition, 'top' | 'tabs'> {
  const words = { ...new Wording(report).words, ...dashboardWords[report.language] };
  const figures = (all: readonly Figure[]): Block => ({
    slices: all.map((figure) => figureSlice(contextOf(figure), figure)),
    perRow: 3,
    height: 25,
  });
  const [charts, tables]: [Block[], Block[]] = [[figures(report.figures)], []];
  for (const section of report.sections) {
    const denominator = { lead: `${words.denominator}.`, text: section.denominator };
    const introduction = note([{ text: section.description }, denominator], section.title);
    const made = section.charts.map((chart) => ({ ...chartSlices(contextOf(chart), chart), type: chart.type }));
    const [maps, others] = [made.filter(({ type }) => type === 'map'), made.filter(({ type }) => type !== 'map')];
    charts.push(
      introduction,
      figures(section.figures),
      { slices: others.map(({ drawing }) => drawing), perRow: 2, height: 48 },
      // Superset's map shows a value only under the pointer, so its table stands beside it.
      { slices: maps.flatMap(({ drawing, table }) => [drawing, table]), perRow: 2, height: 70 },
    );
    if (others.length > 0)
      tables.push(introduction, { slices: others.map(({ table }) => table), perRow: 2, height: 56 });
  }
  return {
    top: [
      note([
        { text: report.description },
        { lead: words.synthetic, text: synthetic ? words.syntheticDetail : '' },
        { lead: words.unmasked, text: words.unmaskedDetail },
      ]),
    ],
    tabs: [
      { title: words.charts, blocks: charts },
      ...(tables.length > 0 ? [{ title: words.tables, blocks: tables }] : []),
    ],
  };
}

import type { Release } from '../../lake/releases.js';
import type { Pipeline } from '../../pipeline/pipeline.js';
import type { RunSummary } from '../../run/summary.js';
import type { AthenaBenchmark } from '../../stack/benchmark.js';
import type { Answer } from '../answers.js';
import { rowStep, threshold } from '../disclosure.js';
import { breakable, type Html, html, table } from './html.js';
import { checksAndRejects, rowsByLayer } from './rows.js';
import { keyFigures, sectionOf } from './sections.js';
import { style } from './style.js';
import { taskStages } from './tasks.js';
import { dayText, secondsText } from './wording.js';

interface Contents {
  readonly pipeline: Pipeline;
  readonly release: Release;
  readonly run: RunSummary;
  readonly answers: readonly Answer[];
  readonly athena: AthenaBenchmark | undefined;
}

function timings(answers: readonly Answer[], athena: AthenaBenchmark | undefined): Html {
  const onAthena = (query: string): string => {
    const times = athena?.queries.find(({ name }) => name === query)?.attempts.map((each) => each.totalMilliseconds);
    return times?.length ? secondsText(Math.min(...times) / 1000) : '–';
  };
  const rows = answers.map(({ query, seconds }) => [
    html`${breakable(query.name)}<small>${query.description}</small>`,
    secondsText(seconds),
    ...(athena ? [onAthena(query.name)] : []),
  ]);
  return html`<h3>Query timings</h3><p class="note">On DuckDB, one attempt when this page was made.
    ${athena && 'On Athena, the fastest attempt after the release.'}</p>
    ${table(['Query', 'DuckDB', ...(athena ? ['Athena'] : [])], rows)}`;
}

function runSection({ pipeline, release, run, answers, athena }: Contents): Html {
  const { personal } = pipeline.report;
  const count = (status: string): string => String(run.tasks.filter((task) => task.status === status).length);
  return html`<section id="run"><header><h2>How these data were made</h2>
    <p>The run ${run.run} took ${secondsText(run.seconds)}. Tasks built: ${count('built')}; reused: ${count('reused')}.
    ${release.restores && `This release restores ${release.restores}.`}
    ${personal && `Its rows are about people, so their counts are rounded down to a multiple of ${rowStep}.`}</p></header>
    <h3>Rows by layer</h3>${rowsByLayer(release, personal)}
    <h3>Checks and rejects</h3>${checksAndRejects(release, personal)}
    <h3>Tasks</h3><p class="note">Each bar places a task between the start and the end of the run.</p>
    ${taskStages(pipeline, run.tasks)}
    ${answers.length > 0 && timings(answers, athena)}
  </section>`;
}

export function page(contents: Contents): string {
  const { pipeline, release, answers } = contents;
  const { title = pipeline.name, description, figures, sections, personal } = pipeline.report;
  const links = sections.map(
    (section, index) => html`<li><a href="#section-${String(index + 1)}">${section.title}</a></li>`,
  );
  return html`<!doctype html>
  <html lang="en"><head><meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
  <link rel="icon" href="data:,"><title>${title}</title><style>${{ markup: style }}</style></head>
  <body><header class="banner"><h1>${title}</h1><p>${description || pipeline.description}</p>
  <p class="release">Data published on ${dayText(release.createdAt)} · release ${release.id}</p></header>
  <main>${keyFigures(figures, answers)}
  ${links.length > 1 && html`<nav><ol>${links}<li><a href="#run">How these data were made</a></li></ol></nav>`}
  ${sections.map((section, index) => sectionOf(section, index + 1, answers, personal))}
  ${runSection(contents)}</main>
  ${
    personal &&
    html`<footer>A group of fewer than ${String(threshold)} people is left out with all its figures. A larger group,
    which may be of any size, is left out with it, so that no total gives it away.</footer>`
  }</body></html>\n`.markup;
}

import type { Release } from '../../lake/releases.js';
import type { Pipeline } from '../../pipeline/pipeline.js';
import type { RunSummary } from '../../run/summary.js';
import type { AthenaBenchmark } from '../../stack/benchmark.js';
import type { Answers } from '../answers.js';
import type { Shown } from '../shown.js';
import { breakable, type Html, html, table } from './html.js';
import { keyFigures } from './key-figures.js';
import { checksAndRejects, rowsByLayer } from './rows.js';
import { sectionOf } from './sections.js';
import { style } from './style.js';
import { taskStages } from './tasks.js';
import { Wording } from './wording.js';

interface Contents {
  readonly pipeline: Pipeline;
  readonly release: Release;
  readonly run: RunSummary;
  readonly shown: Shown;
  readonly timings: Answers['timings'];
  readonly athena: AthenaBenchmark | undefined;
  readonly synthetic: boolean;
}

function timingTable({ timings, athena }: Contents, wording: Wording): Html {
  const { words } = wording;
  const onAthena = (query: string): string => {
    const times = athena?.queries.find(({ name }) => name === query)?.attempts.map((each) => each.totalMilliseconds);
    return times?.length ? wording.seconds(Math.min(...times) / 1000) : '–';
  };
  const rows = timings.map(({ query, seconds }) => [
    html`${breakable(query.name)}<small>${query.description}</small>`,
    wording.seconds(seconds),
    ...(athena ? [onAthena(query.name)] : []),
  ]);
  return html`<h3>${words.timings}</h3><p class="note">${words.onDuckDb} ${athena && words.onAthena}</p>
    ${table([words.query, 'DuckDB', ...(athena ? ['Athena'] : [])], rows)}`;
}

/** Folded when the page has figures of its own: a director came for those. */
function runSection(contents: Contents, wording: Wording): Html {
  const { pipeline, release, run, timings } = contents;
  const { personal, figures, sections } = pipeline.report;
  const { words } = wording;
  const count = (status: string): number => run.tasks.filter((task) => task.status === status).length;
  return html`<section id="run"><header><h2>${words.runTitle}</h2>
    <p>${words.runTook(run.run, wording.seconds(run.seconds), count('built'), count('reused'))}
    ${release.restores && words.restores(release.restores)} ${personal && words.rounded}</p></header>
    <details${figures.length + sections.length === 0 && html` open`}><summary>${words.runDetails}</summary>
    <h3>${words.rowsByLayer}</h3>${rowsByLayer(release, personal, wording)}
    <h3>${words.checks}</h3>${checksAndRejects(release, personal, wording)}
    <h3>${words.tasks}</h3><p class="note">${words.tasksNote}</p>
    ${taskStages(pipeline, run.tasks, wording)}
    ${timings.length > 0 && timingTable(contents, wording)}
  </details></section>`;
}

export function page(contents: Contents): string {
  const { pipeline, release, shown, synthetic } = contents;
  const { title = pipeline.name, description, figures, sections, personal, language } = pipeline.report;
  const wording = new Wording(pipeline.report);
  const { words } = wording;
  const links = sections.map(
    (section, index) => html`<li><a href="#section-${String(index + 1)}">${section.title}</a></li>`,
  );
  return html`<!doctype html>
  <html lang="${language}"><head><meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
  <link rel="icon" href="data:,"><title>${title}</title><style>${{ markup: style }}</style></head>
  <body>${synthetic && html`<p class="synthetic" role="note"><b>${words.synthetic}</b> ${words.syntheticDetail}</p>`}
  <header class="banner"><h1>${title}</h1><p>${description || pipeline.description}</p>
  <p class="release">${words.published(wording.day(release.createdAt), release.id)}</p></header>
  <main>${keyFigures(figures, shown, wording)}
  ${links.length > 1 && html`<nav><ol>${links}<li><a href="#run">${words.runTitle}</a></li></ol></nav>`}
  ${sections.map((section, index) => sectionOf(section, index + 1, shown, wording))}
  ${runSection(contents, wording)}</main>
  ${personal && html`<footer>${words.footer}</footer>`}</body></html>\n`.markup;
}

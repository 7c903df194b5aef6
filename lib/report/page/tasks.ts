import { taskGraph } from '../../pipeline/graph.js';
import type { Pipeline } from '../../pipeline/pipeline.js';
import type { TaskSummary } from '../../run/summary.js';
import { breakable, type Html, html } from './html.js';
import type { Wording } from './wording.js';

interface Card {
  readonly name: string;
  readonly tasks: readonly TaskSummary[];
}

/** The graph is today's. The run's other tasks, its checks among them, make a last stage. */
function stagesOf(pipeline: Pipeline, ran: readonly TaskSummary[], lastStage: string): Card[][] {
  const graph = taskGraph(pipeline);
  const declared = graph.stages.map((groups) =>
    groups.map(({ name, waves }) => ({
      name,
      tasks: waves.flat().flatMap((task) => ran.find((each) => each.name === task.name) ?? []),
    })),
  );
  const others = ran.filter(({ name }) => !graph.tasks.some((task) => task.name === name));
  return [...declared, [{ name: lastStage, tasks: others }]]
    .map((cards) => cards.filter(({ tasks }) => tasks.length > 0))
    .filter((cards) => cards.length > 0);
}

/** The stages from top to bottom. Under each task, a bar places it between the run's start and its end. */
export function taskStages(pipeline: Pipeline, ran: readonly TaskSummary[], wording: Wording): Html {
  const { words } = wording;
  const startOf = ({ startedAt }: TaskSummary): number => Date.parse(startedAt) / 1000;
  const start = Math.min(...ran.map(startOf));
  const span = Math.max(...ran.map((task) => startOf(task) + task.seconds)) - start || 1;
  const share = (seconds: number): string => `${((100 * seconds) / span).toFixed(1)}%`;
  const item = (task: TaskSummary): Html => {
    const made = pipeline.tables.find(({ name }) => name === task.name);
    // A silver table's name tells its input.
    const inputs = made?.inputs.filter((input) => input.replace(/^bronze_/, 'silver_') !== task.name) ?? [];
    return html`<li class="${task.status}"><span>${breakable(task.name)}</span>
      <span>${task.status !== 'built' && `${words.statuses[task.status]}, `}${wording.seconds(task.seconds)}</span>
      <b><i style="margin-left:${share(startOf(task) - start)};width:${share(task.seconds)}"></i></b>
      ${inputs.length > 0 && html`<small>${words.madeFrom(inputs.join(', '))}</small>`}</li>`;
  };
  const card = ({ name, tasks }: Card): Html =>
    html`<div style="flex-grow:${String(tasks.length)}"><h4>${name}</h4><ul>${tasks.map(item)}</ul></div>`;
  return html`<ol class="stages">${stagesOf(pipeline, ran, words.lastStage).map((cards) => html`<li>${cards.map(card)}</li>`)}</ol>`;
}

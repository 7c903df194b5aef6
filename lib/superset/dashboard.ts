// The dashboard's layout, and its filter on the period.
import { type Dataset, uuidOf, version } from './assets.js';
import type { Slice } from './charts.js';

/** Widths are twelfths of the page, and heights are steps of 8 pixels. */
export type Block =
  | { readonly markdown: string; readonly height: number }
  | { readonly slices: readonly Slice[]; readonly perRow: number; readonly height: number };

export interface DashboardDefinition {
  readonly pipeline: string;
  readonly title: string;
  /** Above the tabs, so that it is seen on each. */
  readonly top: readonly Block[];
  readonly tabs: readonly { readonly title: string; readonly blocks: readonly Block[] }[];
  readonly filter?:
    | { readonly name: string; readonly help: string; readonly dataset: Dataset; readonly initial: string }
    | undefined;
}

/** Superset shrinks a figure's note until it fits on one line. This lets it wrap. It also makes headings stand out. */
const css = `.dashboard-markdown h3 { font-size: 22px !important; font-weight: 600 !important; }
.subheader-line, .subtitle-line { font-size: 13px !important; height: auto !important; line-height: 1.3 !important; }
.subtitle-line { opacity: 0.7; white-space: normal !important; }`;

interface Component {
  readonly id: string;
  readonly type: string;
  readonly children: string[];
  readonly parents: readonly string[];
  readonly meta: object;
}

function layoutOf({ title, top, tabs }: DashboardDefinition, chartId: (slice: Slice) => number) {
  const components: Record<string, Component> = {};
  function add(parent: Component | undefined, type: string, meta: object = {}, name?: string): Component {
    const id = name ?? `${type}-${Object.keys(components).length}`;
    const component = { id, type, children: [], parents: parent ? [...parent.parents, parent.id] : [], meta };
    parent?.children.push(id);
    components[id] = component;
    return component;
  }
  const transparent = { background: 'BACKGROUND_TRANSPARENT' };
  function addBlock(parent: Component, block: Block): void {
    if ('markdown' in block) {
      add(add(parent, 'ROW', transparent), 'MARKDOWN', { code: block.markdown, width: 12, height: block.height });
    } else {
      for (let first = 0; first < block.slices.length; first += block.perRow) {
        const [row, slices] = [add(parent, 'ROW', transparent), block.slices.slice(first, first + block.perRow)];
        for (const slice of slices) {
          const { uuid, slice_name: sliceName } = slice.content;
          add(row, 'CHART', {
            chartId: chartId(slice),
            uuid,
            sliceName,
            width: 12 / slices.length,
            height: block.height,
          });
        }
      }
    }
  }

  add(undefined, 'HEADER', { text: title }, 'HEADER_ID');
  const grid = add(add(undefined, 'ROOT', {}, 'ROOT_ID'), 'GRID', {}, 'GRID_ID');
  for (const block of top) addBlock(grid, block);
  const tabBar = tabs.length > 1 ? add(grid, 'TABS') : undefined;
  for (const { title: text, blocks } of tabs) {
    const tab = tabBar ? add(tabBar, 'TAB', { text }) : grid;
    for (const block of blocks) addBlock(tab, block);
  }
  return { DASHBOARD_VERSION_KEY: 'v2', ...components };
}

export const slicesOf = ({ top, tabs }: DashboardDefinition): Slice[] =>
  [...top, ...tabs.flatMap(({ blocks }) => blocks)].flatMap((block) => ('slices' in block ? block.slices : []));

export function dashboardOf(definition: DashboardDefinition) {
  const { pipeline, title, filter } = definition;
  const slices = slicesOf(definition);
  // The import replaces these numbers with its own.
  const chartId = (slice: Slice): number => slices.indexOf(slice) + 1;
  const periodFilter = filter && {
    id: 'NATIVE_FILTER-period',
    type: 'NATIVE_FILTER',
    filterType: 'filter_select',
    name: filter.name,
    description: filter.help,
    targets: [{ datasetUuid: filter.dataset.uuid, column: { name: 'period' } }],
    // `enableEmptyFilter` means that a value is required.
    controlValues: { multiSelect: false, enableEmptyFilter: true, sortAscending: false, creatable: false },
    defaultDataMask: {
      extraFormData: { filters: [{ col: 'period', op: 'IN', val: [filter.initial] }] },
      filterState: { value: [filter.initial], label: filter.initial },
    },
    cascadeParentIds: [],
    scope: { rootPath: ['ROOT_ID'], excluded: slices.filter(({ isFiltered }) => !isFiltered).map(chartId) },
  };
  return {
    dashboard_title: title,
    slug: `lakehouse-${pipeline}`,
    // An import overwrites the dashboard that has this UUID.
    uuid: uuidOf('dashboard', pipeline),
    version,
    published: true,
    css,
    position: layoutOf(definition, chartId),
    metadata: {
      native_filter_configuration: periodFilter ? [periodFilter] : [],
      filter_bar_orientation: 'HORIZONTAL',
      // A click on a bar would filter every other dataset's `label`, which means something else there.
      cross_filters_enabled: false,
    },
  };
}

// Tells someone who comes from dbt what to write in place of its Jinja.
import { meaningful, type Token } from './tokens.js';

/** `name` is the first word between the braces, and `texts` are the strings that follow it. */
function remedyFor(name: string, texts: readonly string[]): string {
  const last = texts.at(-1);
  switch (name) {
    case 'ref':
      return `write the model's name alone${last ? `, as in FROM ${last}` : ''}; its inputs are read from the SQL`;
    case 'source':
      return `read the source's silver table, as in FROM silver_${last ?? 'NAME'}`;
    case 'var':
    case 'env_var':
      return `declare it under parameters in pipeline.yml, and write {{ ${texts[0]?.toLowerCase() ?? 'name'} }}`;
    case 'config':
      return "remove it; a model's settings are in the .yml beside it";
    case 'this':
    case 'is_incremental':
      return 'remove it; a model always runs whole, and `kind` in its .yml keeps history';
    default:
      return 'write plain SQL; an expression in macros/ is called like a function, without braces';
  }
}

function describe(opening: string, following: readonly Token[]): string {
  if (opening === '#') return '{# … #} is a Jinja comment: write -- or /* … */';
  const end = following.findIndex(({ text }) => text === '}');
  const inside = following.slice(0, end < 0 ? undefined : end);
  const words = inside.filter(({ kind }) => kind === 'word').map(({ name }) => name);
  const name = words.includes('is_incremental') ? 'is_incremental' : (words[0] ?? '');
  const texts = inside
    .filter(({ kind }) => kind === 'string' || kind === 'quoted')
    .map(({ text }) => text.slice(1, -1));
  const shown = opening === '%' ? `{% ${words[0] ?? ''} … %}` : `{{ ${name}(…) }}`;
  return `${shown} is dbt's Jinja, which is not run here: ${remedyFor(name, texts)}`;
}

/** Each Jinja expression, statement and comment. A bare `{{ name }}` is a parameter, unless it is dbt's `this`. */
export function jinjaIn(sql: string, parameters: readonly string[]): { message: string; line: number }[] {
  const tokens = meaningful(sql);
  return tokens.flatMap(({ kind, name, text, line }, at) => {
    if (kind === 'parameter' && name === 'this' && !parameters.includes(name)) {
      return { line, message: `{{ this }} is dbt's Jinja, which is not run here: ${remedyFor(name, [])}` };
    }
    const opening = tokens[at + 1]?.text ?? '';
    if (text !== '{' || !['{', '%', '#'].includes(opening)) return [];
    const following = tokens.slice(at + 2, at + 50);
    return /^end|^else$/.test(following[0]?.name ?? '') && opening === '%'
      ? []
      : { line, message: describe(opening, following) };
  });
}

// The arguments with which a proved function still differs from Athena's.
import { fromJavaFormat, fromJodaFormat, fromMySqlFormat } from '../../engine/dialect/formats.js';
import { fromJavaPattern } from '../../engine/dialect/patterns.js';
import { castOf, isCallOf, numberValue, stringValue, unwrap } from '../../pipeline/sql/nodes.js';
import type { SqlNode } from '../../pipeline/sql/tree.js';
import { checkDateFromText, textDifference } from './casts.js';
import { type Context, mixedType, unknown, type ValueType } from './types.js';

interface Call {
  readonly node: SqlNode;
  readonly values: readonly SqlNode[];
  readonly types: readonly ValueType[];
}

/** What a signature cannot say of a function. It may give a more exact type for the result. */
type Rule = (call: Call, context: Context) => ValueType | undefined;

const maxSequence = 10_000;
const trailingZeros = 'a rounded decimal keeps its trailing zeros on Athena: cast it to a DECIMAL instead';

/** Whether a pattern can match an empty text elsewhere than at the start. */
function matchesNothing(pattern: string): boolean {
  if (/^\^[^|]*$/.test(pattern)) return false;
  try {
    return new RegExp(pattern.replace(/\(\?[a-z]+\)/g, '').replace(/\[:\w+:\]|\\p\{\w+\}/g, 'a')).test('');
  } catch {
    return false;
  }
}

const pattern: Rule = ({ node, values: [, second, third] }, { differs }) => {
  const text = stringValue(second);
  if (text === undefined) return void differs(node, 'only a pattern that is a literal is translated for DuckDB');
  const piece = fromJavaPattern(text).differs;
  if (piece) differs(node, `${piece} in a pattern has another meaning on Athena`);
  const replaces = node.name === 'regexp_replace' && third && stringValue(third) !== '';
  if ((replaces || /_all$|_count$|_split$/.test(node.name)) && matchesNothing(text)) {
    differs(node, 'the engines count empty matches differently: use + rather than * in the pattern');
  }
  if (replaces && /\\|\$\D/.test(stringValue(third) ?? '')) {
    differs(node, 'in a replacement, only $1 to $9 are translated for DuckDB, and \\1 is no group on Athena');
  }
};

const dateFormat: Rule = ({ node, values }, { differs }) => {
  const text = stringValue(values[1]);
  const translate = node.name.endsWith('_datetime') ? fromJodaFormat : fromMySqlFormat;
  const format = text === undefined ? undefined : translate(text);
  if (format === undefined) {
    differs(node, `the format of ${node.name} must be a literal with only the codes that both engines have`);
  } else if (node.name.includes('parse') && !format.includes('%Y')) {
    differs(node, 'without a year of four digits in the format, the engines assume different years');
  } else if (node.name.includes('parse') && /%-?I/.test(format) && !format.includes('%p')) {
    differs(node, 'without AM or PM in the format, the engines read the hour 12 differently: use the 24-hour code');
  }
};

const unit: Rule = ({ node, values, types }, { fails }) => {
  const name = stringValue(values[0])?.toLowerCase();
  if (name === undefined || /^(day|week|month|quarter|year)$/.test(name)) return;
  if (!/^(millisecond|second|minute|hour)$/.test(name)) fails(node, `Athena has no unit '${name}'`);
  else if (types.at(-1)?.kind === 'date' && !types.some(({ kind }) => kind === 'timestamp')) {
    fails(node, `a date has no ${name} on Athena: cast it to TIMESTAMP`);
  }
};

/** An integer literal, or a date literal as a number of days. */
function boundOf(node: SqlNode | undefined): number {
  const bare = node && unwrap(node);
  const date = bare && stringValue(bare.kind === 'typed' ? bare.parts[0] : castOf(bare)?.value);
  return numberValue(node) ?? Date.parse(date ?? '') / 86_400_000;
}

const sequence: Rule = ({ node, values: [low, high, third], types }, { differs, fails }) => {
  const step = third && unwrap(third);
  if (types[2]?.kind === 'interval' && step?.kind !== 'interval')
    differs(node, 'write the step as an INTERVAL literal');
  const size = step ? (numberValue(step) ?? (step.name === 'day' && Number(stringValue(step.parts[0])))) : 1;
  const steps = size ? (boundOf(high) - boundOf(low)) / size : 0;
  if (step && steps < 0) fails(node, 'Athena fails on a step that leads away from the end of the sequence');
  if (Math.abs(steps) >= maxSequence) {
    fails(node, 'a sequence has at most 10,000 items on Athena: cross join two shorter ones');
  }
};

function isNeverNull(node: SqlNode | undefined): boolean {
  const bare = node && unwrap(node);
  if (bare && isCallOf(bare, 'coalesce')) return bare.parts.some(isNeverNull);
  return (
    bare?.kind === 'string' ||
    bare?.kind === 'array' ||
    bare?.kind === 'number' ||
    (bare?.kind === 'call' && isNeverNull(castOf(bare)?.value))
  );
}

const offset: Rule = ({ node, values, types: [value = unknown, , fallback = unknown] }, context) => {
  if ((numberValue(values[1]) ?? 0) < 0) context.fails(node, 'Athena takes no negative offset: swap lag and lead');
  const mayBeRounded = value.kind === 'decimal' && !Number.isInteger(numberValue(values[2]) ?? 0);
  if (mayBeRounded || (value.kind !== 'unknown' && mixedType([value, fallback], node, context).kind !== value.kind)) {
    context.differs(node, `DuckDB casts the default of ${node.name} to the type of its value: cast both to one type`);
  }
};

const mixed: Rule = ({ node, types }, context) => void mixedType(types, node, context);

const partlyDefined: Rule = () => ({ kind: 'double', mayBeNaN: true });

export const functionRules = new Map<string, Rule>(
  Object.entries({
    regexp_like: pattern,
    regexp_replace: pattern,
    regexp_extract: pattern,
    regexp_extract_all: pattern,
    regexp_count: pattern,
    regexp_split: pattern,
    date_add: unit,
    date_diff: unit,
    date_trunc: unit,
    sequence,
    date_format: dateFormat,
    date_parse: dateFormat,
    format_datetime: dateFormat,
    parse_datetime: dateFormat,
    ...Object.fromEntries(['sqrt', 'ln', 'log', 'log2', 'log10', 'asin', 'acos'].map((name) => [name, partlyDefined])),
    max({ node, types: [type] }, { differs }) {
      if (type?.mayBeNaN)
        differs(node, 'max ignores NaN on Athena, and gives it on DuckDB: guard the value, as in if(x >= 0, sqrt(x))');
    },
    date({ values: [value], types: [type] }, context) {
      if (value && type) checkDateFromText(value, type, context);
    },
    element_at({ node, values: [, second] }, { fails, tried }) {
      const place = second && unwrap(second);
      const isOffset = place?.kind === 'operator' && place.parts.length === 2 && /^[-%]$/.test(place.name);
      if (!tried && (isOffset || numberValue(place) === 0))
        fails(node, 'element_at at 0 is an error on Athena, and NULL on DuckDB: write nullif(place, 0)');
    },
    coalesce: mixed,
    nullif: mixed,
    greatest: mixed,
    least: mixed,
    lag: offset,
    lead: offset,
    avg({ node, types: [type] }, { differs }) {
      if (type?.kind !== 'decimal') return { kind: 'double' };
      differs(
        node,
        'the avg of a decimal is rounded to its scale on Athena, and not on DuckDB: cast it to DOUBLE first',
      );
      return unknown;
    },
    // It is not translated, because pipelines build keys and pseudonyms on DuckDB's way of skipping NULL.
    concat({ node, values }, { differs }) {
      if (!values.every(isNeverNull))
        differs(node, 'concat gives NULL for a NULL on Athena, and skips it on DuckDB: use ||, or concat_ws');
    },
    sum: ({ types: [type] }) => (type?.kind === 'decimal' ? { ...type, digits: 38 } : type),
    round: ({ types: [type, digits] }) =>
      type?.kind === 'decimal' ? { ...type, asText: digits && trailingZeros } : type,
    format({ node, values: [first, ...values], types }, { differs }) {
      const text = stringValue(first) ?? '';
      if (!fromJavaFormat(text, values.map(String))) {
        differs(node, 'the pattern of format must be a literal with only %s, %d and %f');
      }
      const codes = text.replaceAll('%%', '').match(/%[^a-z]*[a-z]/gi) ?? [];
      codes.forEach((code, at) => {
        const type = types[at + 1] ?? unknown;
        const wanted = code.endsWith('d') ? ['integer'] : ['double', 'decimal'];
        const fits = code.endsWith('s') ? !textDifference(type) : [...wanted, 'unknown'].includes(type.kind);
        if (!fits) differs(node, `the engines format this ${type.kind} differently with ${code}`);
      });
    },
    truncate({ node, types: [type] }, { differs }) {
      if (type?.kind === 'integer') differs(node, 'truncate makes a decimal of an integer on Athena: leave it out');
    },
    replace({ node, values }, { differs }) {
      if (stringValue(values[1]) === '')
        differs(node, 'Athena finds an empty text between all characters, and DuckDB nowhere');
    },
    split({ node, values }, { fails }) {
      if (stringValue(values[1]) === '') fails(node, "Athena splits on no empty text: use regexp_extract_all(x, '.')");
    },
    split_part({ node, values }, { fails }) {
      if ((numberValue(values[2]) ?? 1) < 1)
        fails(node, 'Athena counts parts from 1: use element_at(split(…), -1) for the last');
    },
    array_join({ node, types: [array] }, { differs }) {
      const difference = textDifference(array?.element ?? unknown);
      if (difference) differs(node, difference);
    },
  } satisfies Record<string, Rule>),
);

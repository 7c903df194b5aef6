import * as z from 'zod';
import { name, texts } from './fields.js';

export const languages = ['en', 'fr'] as const;
export type Language = (typeof languages)[number];

/** One text, or one for each language. A language that has none takes the other's. */
function textIn(language: Language, text: z.ZodString) {
  const translated = z
    .strictObject({ en: text.optional(), fr: text.optional() })
    .refine(({ en, fr }) => (en ?? fr) !== undefined, 'expected en, fr or both');
  return z
    .union([text, translated], { error: 'expected a text, or { fr: …, en: … }' })
    .transform((value) => (typeof value === 'string' ? value : (value[language] ?? value.en ?? value.fr ?? '')));
}

function fieldsIn(language: Language) {
  const title = textIn(language, z.string().trim().min(1));
  const description = textIn(language, z.string().trim()).default('');
  const measure = {
    title,
    column: name,
    decimals: z.int().min(0).max(6).default(0),
    unit: textIn(language, z.string()).default('').describe('Written after the number, such as % or €'),
  };
  const subject = {
    query: name.describe('A named query'),
    where: z
      .record(name, z.union([z.string(), z.number(), z.boolean()]).transform(String))
      .default({})
      .describe('Keeps the rows that have these values'),
    period: description.describe('How to name the period when --set does not change it. Default: its dates'),
    dates: z
      .string()
      .regex(/^[a-z][a-z0-9_]*\.[a-z][a-z0-9_]*$/, 'expected table.column')
      .optional()
      .describe("A gold table's column of dates or of years, from which the page names the years that have data"),
    default_period: z
      .enum(['last_full_year'])
      .optional()
      .describe("In place of the query's own, when --set gives none. It needs dates"),
    people: texts
      .optional()
      .describe('The column or columns that count the distinct people behind a row; none when it is not about people'),
    out_of: name.optional().describe('The column that counts those whom the people are a part of'),
  };
  return { title, description, measure, subject };
}

function figureIn(language: Language) {
  const { subject, measure, description } = fieldsIn(language);
  const compare = z.boolean().default(false).describe('Whether a key figure is set against the period before');
  return z.strictObject({ ...subject, ...measure, note: description, compare });
}
export type Figure = z.infer<ReturnType<typeof figureIn>>;
export type Measure = Pick<Figure, 'title' | 'column' | 'decimals' | 'unit'>;

function chartIn(language: Language) {
  const { subject, measure, title } = fieldsIn(language);
  return z.strictObject({
    ...subject,
    title,
    type: z.enum(['bar', 'line', 'map']).default('bar').describe("A map's labels are French regions or departments"),
    areas: z.enum(['regions', 'departments']).optional().describe('What a map draws. Default: what its labels name'),
    label: z.strictObject({ title, column: name }).describe('What names a row'),
    split: z.strictObject({ title, column: name }).optional().describe('Draws one series for each of its values'),
    value: z.strictObject(measure).describe('What is drawn'),
    details: z.array(z.strictObject(measure)).default([]).describe('Further columns of the table'),
    order: z
      .enum(['value', 'label', 'query'])
      .optional()
      .describe('Default: value; for a line, query, or label when it is about people'),
    top: z.int().min(1).max(100).optional().describe('Keeps the rows with the highest values'),
    aside: z.array(z.string()).default([]).describe('Labels, such as Unknown, that are listed last and not drawn'),
    spare: z
      .array(z.string())
      .default([])
      .describe('When a second row must be hidden so that a total cannot give away a small one, these go first'),
  });
}
export type Chart = z.infer<ReturnType<typeof chartIn>>;

/** Reads report.yml with its texts in one language. */
export function reportSchemaIn(language: Language) {
  const { title, description } = fieldsIn(language);
  const figures = z.array(figureIn(language)).default([]);
  const section = z.strictObject({
    title,
    description,
    denominator: description.describe('What the rates are a share of'),
    figures: figures.describe('Single figures of one unit, compared as bars'),
    charts: z.array(chartIn(language)).default([]),
  });
  return z.strictObject({
    title: title.optional().describe("Default: the pipeline's name"),
    description,
    language: z.enum(languages).default('en').describe('Of the words, numbers and dates, unless --language is given'),
    labels: z.record(z.string(), title).default({}).describe('How to write some of the labels that the queries give'),
    personal: z
      .literal(true)
      .optional()
      .describe('Says that the rows are about people, though silver pseudonymises none'),
    figures: figures.describe('The key figures'),
    sections: z.array(section).default([]),
  });
}

export const reportSchema = reportSchemaIn('en');
export type ReportFile = z.infer<typeof reportSchema>;
export type Section = ReportFile['sections'][number];

/** What a figure and a chart have in common: the rows that they show, and who is behind them. */
export type Subject = Pick<Figure, keyof ReturnType<typeof fieldsIn>['subject']>;

export const peopleColumns = ({ people = [] }: Subject): string[] => people.filter((column) => column !== 'none');

/** Its texts are in its `language`. */
export interface Report extends Omit<ReportFile, 'personal'> {
  /** Whether the pipeline holds rows about people. The counts of its run are then rounded. */
  readonly personal: boolean;
  /** Each column that it reads, and where it says so. */
  readonly reads: readonly { query: string; column: string; file: string; line: number }[];
  readonly translations: Readonly<Record<Language, ReportFile>>;
}

export function reportIn(report: Report, language = report.language): Report {
  return { ...report, ...report.translations[language], personal: report.personal, language };
}

/** The key figures, then each section's figures and charts. */
export const itemsOf = ({ figures, sections }: Pick<Report, 'figures' | 'sections'>): (Figure | Chart)[] => [
  ...figures,
  ...sections.flatMap((section) => [...section.figures, ...section.charts]),
];

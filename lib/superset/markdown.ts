/**
 * Markdown that shows exactly this text. Superset renders links and HTML in notes and in charts' descriptions, with two
 * parsers that disagree on backslashes, so each sign is written as a character reference.
 */
export const plainMarkdown = (text: string): string =>
  text.replace(/[!-/:-@[-`{-~]/g, (sign) => `&#${sign.charCodeAt(0)};`).replace(/\s*\n\s*/g, '  \n');

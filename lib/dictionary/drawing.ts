// What the two drawings share. Their text is monospaced, so that its width is known without a browser.
import { type Content, type Html, html } from '../report/page/html.js';

export interface Box {
  readonly x: number;
  /** Of its middle. */
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export const boxWidth = (texts: readonly string[]): number =>
  Math.ceil(Math.max(0, ...texts.map(({ length }) => length)) * 7.3) + 14;

/** Numbers as SVG's attributes take them. */
export const at = (...numbers: readonly number[]): string => numbers.map(Math.round).join(' ');

/** A box that links to a table. `behind` is drawn under it. */
export function tableBox(name: string, kind: string, box: Box, note?: string, behind?: Content): Html {
  const { x, y, width, height } = box;
  const middle = at(x + width / 2);
  return html`<a href="#${name}" class="${kind}">${behind}
    <rect x="${at(x)}" y="${at(y - height / 2)}" width="${at(width)}" height="${at(height)}" rx="4"/>
    <text x="${middle}" y="${at(note ? y - 3 : y + 4)}">${name}</text>
    ${note && html`<text class="via" x="${middle}" y="${at(y + 12)}">${note}</text>`}</a>`;
}

/** It shrinks to fit while it stays readable, and then scrolls. */
export function drawing(label: string, width: number, height: number, content: Content): Html {
  return html`<div class="scroll"><svg role="group" aria-label="${label}" viewBox="${at(-1, 0, width + 2, height)}"
    style="max-width: ${at(width)}px; min-width: ${at(width * 0.7)}px">${content}</svg></div>`;
}

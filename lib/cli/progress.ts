import type { TaskEvent } from '../run/scheduler.js';
import { tell } from './output.js';

const quietSeconds = 15;

/** Shows progress: on a terminal, one line that is redrawn; in a log, a line for each task or after a long silence. */
export async function withProgress<T>(
  work: (onProgress: (event: TaskEvent) => void) => Promise<T>,
  log?: (line: string) => void,
): Promise<T> {
  const { stderr } = process;
  const running = new Set<string>();
  const began = Date.now();
  let position = '';
  let lastLine = began;
  const status = (): string => `${position}${Math.round((Date.now() - began) / 1000)} s  ${[...running].join(', ')}`;
  const redraw = (): void => {
    if (stderr.isTTY) stderr.write(`\r\x1b[K${status().slice(0, (stderr.columns || 80) - 1)}`);
    else if (Date.now() - lastLine > quietSeconds * 1000) {
      tell(status());
      lastLine = Date.now();
    }
  };
  const timer = setInterval(redraw, 1000);
  try {
    return await work(({ task, status: state, done, total }) => {
      position = `[${String(done).padStart(String(total).length)}/${total}] `;
      log?.(`${position}${task} ${state}`);
      if (state === 'started') running.add(task);
      else running.delete(task);
      if (state !== 'started' && !stderr.isTTY) {
        tell(`${position}${task} ${state}`);
        lastLine = Date.now();
      }
      redraw();
    });
  } finally {
    clearInterval(timer);
    if (stderr.isTTY) stderr.write('\r\x1b[K');
  }
}

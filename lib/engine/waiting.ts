/** A step's answer when its work is not over: the state machine waits, at no cost, and then calls it again. */
export interface Waiting {
  readonly waitSeconds: number;
}

/** A tenth of the time spent so far, from 5 s to a minute: short work is noticed soon, and long work takes few states. */
export function waitingSince(began: number): Waiting {
  return { waitSeconds: Math.min(60, Math.max(5, Math.round((Date.now() - began) / 10_000))) };
}

/** Carries that answer out of the work that it interrupts. It is no failure. */
export class StillRunning extends Error {
  constructor(readonly waiting: Waiting) {
    super('The work goes on elsewhere.');
  }
}

import type { Deadline } from '../../support/waiting.js';
import { Pace } from './pace.js';

/** Spaces a device's RPCs evenly, which keeps below its rate limit however the device counts. */
export class Pacer {
  turnsTaken = 0;
  private readonly pace: Pace;

  constructor(rpcsPerMinute: number | false) {
    this.pace = new Pace(rpcsPerMinute);
  }

  /** Passes when the next call may start. */
  takeTurn(): Deadline {
    this.turnsTaken += 1;
    return this.pace.takeTurn();
  }
}

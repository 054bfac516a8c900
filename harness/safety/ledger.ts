import type { PolicyService } from '../dut/policies.js';
import type { Memory } from '../support/memory.js';
import type { ChangeKind } from './change-kinds.js';
import { placeName } from './places.js';
import type { Spot } from './revert-step.js';

/** What a whole run has written to on one device. */
export class Ledger {
  /** By the name of the place, each with what was there before the first change. */
  readonly spots = new Map<string, Spot>();
  /** For each recipe that the device has accepted: whether its effect was ever seen. If not, neither was its undo. */
  readonly recipes = new Map<string, boolean>();

  /** The kind of each change, by its description. */
  readonly kinds = new Map<string, ChangeKind>();

  /** The kinds of change of which an undo has failed. */
  readonly stuck = new Set<ChangeKind>();

  /** The services whose policy an undo has had to finalize. */
  readonly reinstalled = new Set<PolicyService['name']>();

  static of({ memory }: { memory: Memory }): Ledger {
    return memory.keep(Ledger, () => new Ledger());
  }

  note(spots: readonly Spot[]): void {
    for (const spot of spots) if (!this.spots.has(placeName(spot.place))) this.spots.set(placeName(spot.place), spot);
  }

  get unseenRecipes(): string[] {
    return [...this.recipes].flatMap(([name, wasSeen]) => (wasSeen ? [] : name));
  }
}

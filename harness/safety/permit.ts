import { missingConsent, type RunOptions } from '../judging/options.js';
import { CannotJudge, NotTried } from '../support/errors.js';
import { kindOf, termsOf, type ChangeForm, type ChangeKind } from './change-kinds.js';

/** Holds a journey to what a dry run with the same testbed and flags lists for it. */
export class Permit {
  /** The kinds that it has let through. */
  readonly used = new Set<ChangeKind>();

  constructor(
    private readonly declared: readonly ChangeForm[],
    private readonly options: RunOptions,
  ) {}

  /** A bare kind is let through if any of its forms is. */
  require(wanted: ChangeForm): void {
    const obstacles = this.declared
      .filter((form) => form === wanted || kindOf(form) === wanted)
      .map((form) => (termsOf(form).allow ?? []).flatMap((consent) => missingConsent(this.options, consent) ?? []));
    if (obstacles.length === 0)
      throw new CannotJudge(`a change is not made, since the journey has not declared it: ${wanted}`);
    if (obstacles.every((reasons) => reasons.length > 0)) throw new NotTried(obstacles.flat()[0] ?? '');
    this.used.add(kindOf(wanted));
  }
}

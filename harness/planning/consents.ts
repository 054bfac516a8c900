import { UNRESTRICTED_OPTIONS, type Consent } from '../judging/options.js';
import type { DutEntry } from '../testbed/schema.js';

/** The run itself starts such a device, and throws it away. */
export function isDisposable({ embedded, container }: DutEntry): boolean {
  return Boolean(embedded ?? container);
}

/** `given` is what --allow names, which holds for every DUT. Without it, only a disposable device has any consent. */
export function consentsFor(entry: DutEntry, given: Consent[] | undefined): Consent[] {
  return given ?? (isDisposable(entry) ? UNRESTRICTED_OPTIONS.allow : []);
}

import type { Testbed } from '../planning/load-testbed.js';
import type { Shard } from '../results/model.js';
import { UsageError } from '../support/errors.js';
import { suggestion } from '../support/suggest.js';

export function selectDuts({ duts }: Testbed, names: readonly string[] | undefined, shard?: Shard): Testbed['duts'] {
  const known = duts.map(({ name }) => name);
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UsageError(`The testbed has no DUT "${unknown}". ${suggestion(unknown, known)}`);
  const chosen = duts.filter(({ name }) => names?.includes(name) ?? true);
  return shard ? chosen.filter((_, position) => position % shard.count === shard.index - 1) : chosen;
}

import { Secrets } from '../support/secrets.js';
import { configOf, platformOf, secretsOf, type DutConfig } from '../testbed/dut-config.js';
import type { DutEntry } from '../testbed/schema.js';
import { descriptionsOf } from './descriptions/index.js';
import type { Description, ListedStep } from './descriptions/model.js';

/** Masks the testbed's secrets, and `further` ones, in the steps of a description. */
export function maskerOf(
  entry: DutEntry,
  config: DutConfig,
  further: readonly string[],
): (description: Description) => Description {
  const secrets = new Secrets();

  for (const secret of [...secretsOf(config), ...further]) secrets.add(secret);
  // The platform's own steps are public, so a mask in them would give a password like "admin" away.
  const shipped = Object.values(descriptionsOf(configOf({ platform: platformOf(entry) })));
  const known = new Set(
    shipped.flatMap(({ steps = [], undoSteps = [] }) => [...steps, ...undoSteps].map(({ text }) => text)),
  );
  const masked = (steps: readonly ListedStep[] = []): ListedStep[] =>
    steps.map(({ via, text }) => ({ via, text: known.has(text) ? text : secrets.mask(text) }));
  return (description) => ({
    ...description,
    steps: masked(description.steps),
    undoSteps: masked(description.undoSteps),
  });
}

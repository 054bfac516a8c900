// What some rows need and a device may well be without. Only the testbed can tell "has none" from "was not set up".
import { declaredLack } from '../judging/service-rows.js';
import { NotTried, type Skip } from '../support/errors.js';
import type { Dut } from './dut.js';

/** How a testbed makes each usable. */
const SETTINGS = {
  console: "the device's console (console)",
  'dual-stack': "the device's address in the other family (secondHost)",
  escalation: 'a privilege change (profile.escalation)',
  'remote-aaa': 'a way to leave SSH with only an unreachable AAA server (profile.aaaOutage)',
};

export type Feature = keyof typeof SETTINGS;

/** The skip for a feature that the testbed does not describe. */
export function withoutFeature({ profile }: Pick<Dut, 'profile'>, feature: Feature): Skip {
  if (profile.lacks.includes(feature)) return declaredLack(feature);
  return new NotTried(`it needs ${SETTINGS[feature]}. If the device has none, add ${feature} to profile.lacks`);
}

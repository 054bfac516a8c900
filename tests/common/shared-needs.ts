// The needs that the tables of several areas name.
import type { DescMethod } from '@bufbuild/protobuf';
import {
  CLOCK_LEAF,
  implementsGnsi,
  noReboot,
  requireGnoi,
  type ConfigStep,
  type Dut,
} from '../../harness/kit/device.js';
import { CALLS, NeverListening, refusalOfCall, type RpcError } from '../../harness/kit/grpc.js';
import {
  NotApplicable,
  NotTried,
  orSkip,
  requireConsent,
  Skip,
  withoutFeature,
  type Consent,
  type Feature,
  type Need,
  type Prospect,
} from '../../harness/kit/journey.js';

export function allOf(...needs: Need[]): Need {
  return async (prospect) => {
    for (const need of needs) await need(prospect);
  };
}

/** `fallback` is asked only where `need` is unmet. */
export function either(need: Need, fallback: Need): Need {
  return async (prospect) => {
    if (!(await isMet(need, prospect))) await fallback(prospect);
  };
}

export async function isMet(need: Need, prospect: Prospect): Promise<boolean> {
  return !((await orSkip(Promise.resolve(prospect).then(need))) instanceof Skip);
}

/** Something about the testbed or the profile. A reason in words means not tried. */
export function setting(isGiven: (dut: Dut) => unknown, reason: string | Skip): Need {
  return ({ dut }) => {
    if (!isGiven(dut)) throw typeof reason === 'string' ? new NotTried(reason) : reason;
  };
}

export function feature(name: Feature, isGiven: (dut: Dut) => unknown): Need {
  return ({ dut }) => {
    if (!isGiven(dut)) throw withoutFeature(dut, name);
  };
}

export function assuming(text: string): Need {
  return ({ assume }) => assume(text);
}

export function consent(name: Consent): Need {
  return ({ options }) => requireConsent(options, name);
}

export function rpc(method: DescMethod): Need {
  return ({ dut }) => dut.services.require(method);
}

export function release(first: string): Need {
  const reason = new NotApplicable(`the rule came with gNSI v${first} (profile.gnsiVersion)`);
  return setting(({ profile }) => implementsGnsi(profile, first), reason);
}

export const serialConsole = feature('console', ({ config }) => config.console);

export const readableGnmi: Need = async ({ dut: { gnmi } }) => {
  // The read throws the reason.
  if (!(await gnmi.isReadable())) await gnmi.read(CLOCK_LEAF);
};

/** A leaf shows only after an upload. */
export const telemetry = allOf(
  readableGnmi,
  assuming('the device reports its gNSI leaves; a row about absent ones does not apply'),
);

export function requireWayToSend({ gnmi }: Dut, steps: readonly ConfigStep[]): void {
  if (gnmi.dialect.lack && steps.some((step) => step.do.startsWith('gnmi-'))) throw gnmi.unserved();
}

export const newAccount: Need = ({ dut, accounts, assume }) => {
  requireWayToSend(dut, accounts.recipeFor('admin').create);
  assume("the device takes the profile's way to make an account, and lets it log in (profile.accounts)");
};

/** A service with a port of its own may well be switched off. */
export function refusalOfTime(dut: Dut): Promise<RpcError | NeverListening | undefined> {
  return refusalOfCall(dut, dut.connection('gnoi'), CALLS.gnoiTime).catch((error: unknown) => {
    if (error instanceof NeverListening) return error;
    throw error;
  });
}

export const rebooting: Need = async ({ dut, assume }) => {
  requireGnoi(dut);
  const refusal = await refusalOfTime(dut);
  // Reboot has no harmless request, but it is of the same service as Time.
  if (refusal instanceof NeverListening || (refusal && /unknown service/i.test(refusal.details)))
    throw noReboot(refusal);
  assume('the device takes gNOI Reboot');
};

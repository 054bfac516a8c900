// The two rows that every gNSI service has. Any journey can run into them, so they are not one area's own.
import type { Service } from '../platforms/schema.js';
import { NotApplicable, type NotTried } from '../support/errors.js';
import { must, should, type Requirement } from './requirement.js';
import { restingOn } from './unmet.js';

export const GNSI_SERVICES = ['acctz', 'authz', 'certz', 'credentialz', 'pathz'] as const;
export type GnsiService = (typeof GNSI_SERVICES)[number];

export function availabilityRow(service: GnsiService): Requirement {
  return should(
    `${service}.service.available`,
    `Unless the testbed declares that the device lacks ${service}, some RPC of it answers otherwise than with UNIMPLEMENTED.`,
    'proto, the service definition; the prerequisites of the plans',
    {
      ruling:
        'No source obliges a device to have a service. One that is missing and not declared so warns, and keeps the device from conforming.',
    },
  );
}

export function rpcsRow(service: GnsiService, names: readonly string[]): Requirement {
  return must(
    `${service}.service.rpcs`,
    `A device that serves ${service} implements all of ${names.join(', ')}: none of them answers UNIMPLEMENTED.`,
    'proto, the service definition',
  );
}

/** For whatever needs a service that the device turns out not to have. */
export function absenceOf(service: string): NotTried {
  return restingOn(
    `${service}.service.available`,
    `the device answers UNIMPLEMENTED throughout ${service}. Enable it, or add it to profile.lacks`,
  );
}

export function declaredLack(service: Service): NotApplicable {
  return new NotApplicable(`the device is declared to lack ${service} (profile.lacks)`);
}

import { generic } from './generic.js';
import { reference } from './reference.js';
import type { Profile, ProfileOverrides } from './schema.js';

/** Each platform is what sets it apart from `generic`. */
const PLATFORMS = { generic: {}, reference } satisfies Record<string, ProfileOverrides>;

export type PlatformName = keyof typeof PLATFORMS;
export const PLATFORM_NAMES = Object.keys(PLATFORMS) as PlatformName[];

export function profileOf(platform: PlatformName, ...overrides: (ProfileOverrides | undefined)[]): Profile {
  return [PLATFORMS[platform], ...overrides].reduce<Profile>(
    (base, layer: ProfileOverrides = {}) => ({
      ...base,
      ...layer,
      ports: { ...base.ports, ...layer.ports },
      deadlines: { ...base.deadlines, ...layer.deadlines },
      accounts: { ...base.accounts, ...layer.accounts },
      cli: { ...base.cli, ...layer.cli },
      console: { ...base.console, ...layer.console },
      certz: { ...base.certz, ...layer.certz },
      authz: { ...base.authz, ...layer.authz },
      pathz: { ...base.pathz, ...layer.pathz },
      accounting: { ...base.accounting, ...layer.accounting },
    }),
    generic,
  );
}

/** Whether the device is declared to implement this gNSI release or a later one. */
export function implementsGnsi({ gnsiVersion }: Profile, release: string): boolean {
  return gnsiVersion.replace(/^v/, '').localeCompare(release, 'en', { numeric: true }) >= 0;
}

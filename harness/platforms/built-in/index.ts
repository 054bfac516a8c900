import { SECTION_NAMES, type Profile, type ProfileOverrides } from '../schema.js';
import { aristaEos } from './arista-eos.js';
import { ciscoIosxr } from './cisco-iosxr.js';
import { generic } from './generic.js';
import { juniperEvo } from './juniper-evo.js';
import { nokiaSrlinux } from './nokia-srlinux.js';
import { reference } from './reference.js';
import { sonic } from './sonic.js';

/** Each platform is what sets it apart from `generic`. */
const PLATFORMS = {
  generic: {},
  reference,
  'arista-eos': aristaEos,
  'cisco-iosxr': ciscoIosxr,
  'juniper-evo': juniperEvo,
  'nokia-srlinux': nokiaSrlinux,
  sonic,
} satisfies Record<string, ProfileOverrides>;

export type PlatformName = keyof typeof PLATFORMS;
export const PLATFORM_NAMES = Object.keys(PLATFORMS) as PlatformName[];

export function profileOf(platform: PlatformName, ...overrides: (ProfileOverrides | undefined)[]): Profile {
  const profile = [PLATFORMS[platform], ...overrides].reduce<Profile>(overridden, generic);
  const { servers, sparePort } = profile.certz;
  const moved = servers.map((server, index) => (index === 0 && sparePort ? { ...server, port: sparePort } : server));
  return { ...profile, certz: { ...profile.certz, servers: moved } };
}

/** Each key of a section is overridden alone. Anything deeper is replaced as a whole. */
export function overridden<Base extends ProfileOverrides>(base: Base, layer: ProfileOverrides = {}): Base {
  const sections = SECTION_NAMES.map((name) => [name, { ...base[name], ...layer[name] }] as const);
  return { ...base, ...layer, ...Object.fromEntries(sections) };
}

/** Whether the device is declared to implement this gNSI release or a later one. */
export function implementsGnsi({ gnsiVersion }: Profile, release: string): boolean {
  return gnsiVersion.replace(/^v/, '').localeCompare(release, 'en', { numeric: true }) >= 0;
}

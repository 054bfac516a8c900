// Finds test material on a device by its name, for a run whose journal is elsewhere or lost.
import { escapeKey } from '../clients/gnmi/path.js';
import { childAt, keysOf } from '../clients/gnmi/values.js';
import type { Dut } from '../dut/dut.js';
import { installedPolicy, POLICY_SERVICES } from '../dut/policies.js';
import { isTestText, TEST_NAMES } from '../dut/test-names.js';
import { GRPC_SERVER, USER } from '../platforms/recipes.js';
import type { ConfigStep, Showing } from '../platforms/schema.js';
import { filledRecipe } from '../platforms/templates.js';
import { isPathStep } from '../safety/config-steps.js';
import type { Entry } from '../safety/journal.js';
import { netconfLeftovers } from '../safety/netconf-leftovers.js';
import { readPlace, textOfReading } from '../safety/places.js';
import type { Part, RevertStep } from '../safety/revert-step.js';
import { isTestPolicy, originalOf } from '../safety/test-policies.js';
import { accountListing, entriesOf, ifReadable, sslProfileListing } from './listings.js';

export interface Leftover extends Entry {
  /** What the operator has to do, since only the lost journal knew what was there before. */
  advice?: string;
}

export interface Mark extends Leftover {
  run: string;
  isAccount: boolean;
}

export interface Leftovers {
  marks: Mark[];
  /** Oldest first, as in a journal: what is later may depend on what is earlier. */
  material: Leftover[];
}

export async function findMarks(dut: Dut): Promise<Mark[]> {
  return marksIn(dut, await accountListing(dut), await sslProfileListing(dut));
}

/** Only reads. `over` names the protocols that may be used. */
export async function findLeftovers(dut: Dut, over: { grpc: boolean; netconf: boolean }): Promise<Leftovers> {
  const entries =
    over.netconf && dut.config.netconf ? ((await ifReadable(dut, () => netconfLeftovers(dut))) ?? []) : [];
  if (!over.grpc) return { marks: [], material: entries.toReversed() };
  const [accounts, profileIds] = [await accountListing(dut), await sslProfileListing(dut)];
  const profiles = profileIds.filter((id) => TEST_NAMES.sslProfile.matches(id));
  return {
    marks: marksIn(dut, accounts, profileIds),
    material: [
      ...TEST_NAMES.account.allIn(accounts).map((username) => account(dut, username)),
      ...profiles.map(sslProfile),
      ...(profiles.length > 0 ? await servers(dut) : []),
      ...(await keychains(dut)),
      ...(await descriptions(dut)),
      ...entries.toReversed(),
      ...(await policies(dut)),
    ],
  };
}

function marksIn(dut: Dut, accounts: string, profileIds: readonly string[]): Mark[] {
  const { runMark } = TEST_NAMES;
  return [
    ...profileIds.filter((id) => runMark.matches(id)).map((run) => ({ ...sslProfile(run), run, isAccount: false })),
    ...runMark.allIn(accounts).map((run) => ({ ...account(dut, run), run, isAccount: true })),
  ];
}

/** Takes the steps, after which the places have to be empty. */
function removal(steps: readonly ConfigStep[], shows: readonly Showing[] = []): RevertStep[] {
  const places = [
    ...steps
      .filter(isPathStep)
      .filter((step) => step.do === 'gnmi-delete')
      .map(placeOf),
    ...shows,
  ];
  const parts: Part[] = [
    ...steps.map((step) => ({ step })),
    ...places.map((place) => ({ spot: { place, before: null } })),
  ];
  return [{ do: 'revert', parts }];
}

function placeOf({ path, origin }: { path: string; origin?: string | undefined }): Showing {
  return { read: 'gnmi', path, origin };
}

/** Its name does not tell which recipe made it, and each has to succeed where it made nothing. */
function account({ profile: { accounts, escalation } }: Dut, username: string): Leftover {
  const description = `account ${username}`;
  const recipes = [accounts.restricted, escalation && escalation.account, accounts.admin].filter(
    (recipe) => recipe !== false,
  );
  if (recipes.length === 0) return { description, advice: 'Remove it by hand, or give profile.accounts.admin' };
  const filled = recipes.map((recipe) => filledRecipe(recipe, { username }, USER));
  const distinct = <T>(items: T[]): T[] => [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
  return {
    description,
    undo: removal(
      distinct(filled.flatMap(({ remove }) => remove)),
      distinct(filled.flatMap(({ shows = [] }) => shows)),
    ),
  };
}

function sslProfile(id: string): Leftover {
  return { description: `SSL profile ${id}`, undo: [{ do: 'delete-ssl-profile', id }] };
}

/** A server is known by the test profile that it is bound to. */
async function servers(dut: Dut): Promise<Leftover[]> {
  const { servers: recipes } = dut.profile.certz;
  const found: Leftover[] = [];
  for (const recipe of recipes) {
    const { name } = recipe;
    const { remove, shows = [] } = filledRecipe(recipe, { name, port: `${recipe.port}` }, GRPC_SERVER);
    const texts: string[] = [];
    for (const place of [...remove.filter(isPathStep).map(placeOf), ...shows])
      texts.push(textOfReading(await ifReadable(dut, () => readPlace(dut, place))) ?? '');
    if (TEST_NAMES.sslProfile.occursIn(texts.join()))
      found.push({ description: `gRPC server ${name}`, undo: removal(remove, shows) });
  }
  const bound = (await entriesOf(dut, GRPC_SERVER.replace(/\[.*/, ''))).filter((server) =>
    TEST_NAMES.sslProfile.occursIn(textOfReading(server) ?? ''),
  );
  const others = keysOf(bound, 'name').filter((name) => !recipes.some((recipe) => recipe.name === name));
  const advice = 'Bind your own SSL profile to it again, or remove it if it is a spare one';
  return [...found, ...others.map((name) => ({ description: `a test profile on the gRPC server ${name}`, advice }))];
}

async function keychains(dut: Dut): Promise<Leftover[]> {
  if (dut.profile.lacks.includes('keychain')) return [];
  const list = '/keychains/keychain';
  return keysOf(await entriesOf(dut, list), 'name')
    .filter((name) => TEST_NAMES.entry.matches(name))
    .map((name) => ({
      description: `keychain ${name}`,
      undo: removal([{ do: 'gnmi-delete', path: `${list}[name=${name}]` }]),
    }));
}

async function descriptions(dut: Dut): Promise<Leftover[]> {
  const [list, leaf] = ['/interfaces/interface', 'config/description'];
  const borrowed = (await entriesOf(dut, list, leaf)).filter((entry) => {
    const text = childAt(entry, 'config', 'description');
    return typeof text === 'string' && isTestText(text);
  });
  return keysOf(borrowed, 'name').map((name) => {
    const path = `${list}[name=${escapeKey(name)}]/${leaf}`;
    return {
      description: `a test value in ${path}`,
      undo: removal([{ do: 'gnmi-delete', path }]),
      advice: 'If the interface had a description, set it again',
    };
  });
}

async function policies(dut: Dut): Promise<Leftover[]> {
  const found: Leftover[] = [];
  for (const service of Object.values(POLICY_SERVICES)) {
    const { name } = service;
    const policy = dut.profile.lacks.includes(name)
      ? undefined
      : await ifReadable(dut, () => installedPolicy(dut, service));
    if (!policy || !isTestPolicy(name, policy)) continue;
    const description = `a test ${name} policy`;
    const original = originalOf(name, policy);
    const { removal: steps } = dut.profile[name];
    // Removing a policy opens the device to everybody, so that is done only where it is known to have had none.
    if (typeof original === 'object')
      found.push({ description, undo: [{ do: 'policy', service: name, saved: original }] });
    else if (original === 'none' && steps)
      found.push({ description, undo: [{ do: 'policy', service: name, removal: steps }] });
    else found.push({ description, advice: 'Install your own policy in its place' });
  }
  return found;
}

/** A journal's entry may say more about a thing than its name shows on the device. */
export function isAmong(entries: readonly { description: string }[], { description }: Leftover): boolean {
  return entries.some((entry) => entry.description.startsWith(description));
}

// The places that a run has written. Their first reading is the one that was made before the change.
import { parseJson, type Tree } from '../clients/gnmi/values.js';
import { LoginRefused } from '../clients/ssh/login-refused.js';
import type { Dut } from '../dut/dut.js';
import { placeName, readPlace, splitLeaf, textOfReading } from '../safety/places.js';
import { isOwnPlace, writtenPart, type Spot } from '../safety/revert-step.js';
import { leavesOf, settingPath, shownValue } from './leaves.js';
import { digestOf, type Fact, type Source } from './source.js';

export function placeSource(spot: Spot): Source {
  const { place } = spot;
  return {
    name: placeName(place),
    lane: place.read === 'gnmi' ? 'gnmi' : 'ssh',
    async read(dut) {
      if (place.read === 'ssh-exec') await requireLogin(dut);
      return factsAt(spot, await readPlace(dut, place));
    },
  };
}

export function earlierFacts(spot: Spot): Fact[] {
  const { before } = spot;
  return before === null ? [] : factsAt(spot, parseJson(before)).map((fact) => ({ ...fact, value: before }));
}

/** Undefined unless it is OpenConfig data. */
export function openConfigPath({ place }: Spot): string | undefined {
  return place.read === 'gnmi' && (place.origin ?? 'openconfig') === 'openconfig' ? place.path : undefined;
}

function factsAt(spot: Spot, reading: Tree | undefined): Fact[] {
  const value = textOfReading(reading);
  if (value === null) return [];
  const { place, made = [] } = spot;
  const path = openConfigPath(spot);
  const name = place.read === 'gnmi' && place.isLeaf ? splitLeaf(place.path)?.name : undefined;
  const [leaf] = leavesOf(reading, '', name).filter((one) => one.path === '');
  return [
    {
      thing: placeName(place),
      value,
      shown: leaf ? shownValue(leaf) : digestOf(value),
      path: path && settingPath(path),
      isOurs: isOwnPlace(spot) || made.includes(writtenPart(spot, reading) ?? ''),
    },
  ];
}

/** The run has logged in this way before. If that has stopped working, one attempt is all that it costs. */
async function requireLogin(dut: Dut): Promise<void> {
  const { sshLogin: login } = dut.config;
  await dut.memory.once(requireLogin, async () => {
    const connection = login && (await dut.ssh.tryLogIn(login));
    if (connection instanceof LoginRefused) throw connection;
    await connection?.close();
  });
}

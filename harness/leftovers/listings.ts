// The lists on a device in which test material can show. One that cannot be read counts as empty.
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { childAt, keysOf, type Tree } from '../clients/gnmi/values.js';
import type { Dut } from '../dut/dut.js';
import { readPlace, textOfReading } from '../safety/places.js';
import { CannotJudge, Skip } from '../support/errors.js';

const USERS = '/system/aaa/authentication/users/user';

export async function ifReadable<T>({ signal }: Dut, reading: () => Promise<T>): Promise<T | undefined> {
  try {
    return await reading();
  } catch (error) {
    if (signal.aborted || !(error instanceof CannotJudge || error instanceof Skip)) throw error;
    return undefined;
  }
}

/** The entries of a list, or with `leaf` only that leaf of each, since a large router has thousands of interfaces. */
export async function entriesOf(dut: Dut, list: string, leaf?: string): Promise<Tree[]> {
  const path = leaf === undefined ? list : `${list}[name=*]/${leaf}`;
  const reading = await ifReadable(dut, async () => {
    const kind = (await dut.gnmi.isReadable('config')) ? 'config' : 'state';
    return (await dut.gnmi.isReadable(kind)) ? dut.gnmi.aside().read(path, { root: list, kind }) : undefined;
  });
  return Array.isArray(reading?.value) ? reading.value : [];
}

/** Text that has the name of each account in it. */
export async function accountListing(dut: Dut): Promise<string> {
  const users = await entriesOf(dut, USERS);
  // Where there is configuration, an entry without any is only the state that a deleted account has left.
  const configured = users.filter((user) => childAt(user, 'config') !== undefined);
  const texts = keysOf(configured.length > 0 ? configured : users, 'username');
  for (const place of dut.profile.accountLists)
    texts.push(textOfReading(await ifReadable(dut, () => readPlace(dut, place)))?.replaceAll('\\n', ' ') ?? '');
  return texts.join(' ');
}

export async function sslProfileListing(dut: Dut): Promise<string[]> {
  if (dut.profile.lacks.includes('certz')) return [];
  return (await ifReadable(dut, () => dut.call(Certz.method.getProfileList, {})))?.sslProfileIds ?? [];
}

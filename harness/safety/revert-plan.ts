// Reads what a recipe will touch, and derives its undo from that. A recipe's own inverse is only a guess at it.
import { isDeepStrictEqual } from 'node:util';
import { GetRequest_DataType as DataType } from '../../proto/gen/gnmi/gnmi_pb.js';
import { parsePath, withoutModule } from '../clients/gnmi/path.js';
import { childAt, type Tree } from '../clients/gnmi/values.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { Dut } from '../dut/dut.js';
import type { ConfigStep, Showing } from '../platforms/schema.js';
import { CannotJudge, NotTried } from '../support/errors.js';
import { isPathStep, type PathStep } from './config-steps.js';
import { placeName, readPlace, textOfReading, type GnmiPlace } from './places.js';
import type { Part, RevertStep, Spot } from './revert-step.js';

export interface Recipe {
  create: readonly ConfigStep[];
  remove: readonly ConfigStep[];
  /** Where the effect of steps in the device's own syntax shows. */
  shows?: readonly Showing[] | undefined;
  /** It makes a thing of its own, so one of that name that is there already is somebody else's. */
  isNew?: boolean;
}

export async function planRevert(dut: Dut, { create, remove, shows = [], isNew }: Recipe): Promise<RevertStep> {
  const writes = create.filter(isPathStep);
  let parts: Part[] = [];
  const isPlanned = (path: Located): boolean =>
    parts.some(({ spot }) => spot?.place.read === 'gnmi' && liesWithin(path, spot.place));
  const plan = async (step: PathStep, isInverse: boolean): Promise<void> => {
    if (isPlanned(step)) return;
    const write = writes.findLast((other) => liesWithin(step, other) && liesWithin(other, step)) ?? step;
    const { place, found } = await readAt(dut, step, write, isNew);
    const written = 'json' in write ? write.json : undefined;
    if (found === undefined || isLeafValue(found)) return void parts.push(leafPart(place, found, written));
    if (isInverse && step.do === 'gnmi-delete') {
      if (isNew || !writes.some((other) => liesWithin(other, step)))
        throw new NotTried(`${placeName(place)} is there already, and the undo would delete it`);
    } else if (step.do === 'gnmi-update')
      parts.push(...leafParts(place, found, jsonOf(step)).filter((part) => !isPlanned(part.step)));
    else {
      const isCovered = ({ spot }: Part): boolean => spot?.place.read === 'gnmi' && liesWithin(spot.place, place);
      parts = [...parts.filter((part) => !isCovered(part)), await wholePart(dut, place, found)];
    }
  };

  for (const step of remove) {
    if (isPathStep(step)) await plan(step, true);
    else parts.push({ step });
  }
  for (const step of writes.toReversed()) await plan(step, false);
  for (const showing of shows) {
    if (showing.read === 'gnmi' && isPlanned(showing)) continue;
    const { place, found } =
      showing.read === 'gnmi'
        ? await readAt(dut, showing, undefined, isNew)
        : { place: showing, found: await readPlace(dut, showing) };
    if (isNew && found !== undefined && place.read === 'gnmi')
      throw new NotTried(`${placeName(place)} is there already, and the undo would delete it`);
    // A setting is put back as it was, whatever the commands that follow the change make of it.
    if (place.read === 'gnmi' && found !== undefined && isLeafValue(found)) parts.push(leafPart(place, found));
    else parts.push({ spot: { place, before: textOfReading(found) } });
  }
  return { do: 'revert', parts };
}

interface LeafPart {
  step: PathStep;
  spot: Spot;
}

interface Located {
  path: string;
  origin?: string | undefined;
}

function liesWithin(inner: Located, outer: Located): boolean {
  const plain = ({ path, origin = 'openconfig' }: Located): unknown[] => [
    origin,
    ...parsePath(path).map(({ name, key }) => [withoutModule(name), key]),
  ];
  const prefix = plain(outer);
  return isDeepStrictEqual(plain(inner).slice(0, prefix.length), prefix);
}

async function readAt(
  dut: Dut,
  { path, origin }: Located,
  write: PathStep | undefined,
  isNew = false,
): Promise<{ place: GnmiPlace; found: Tree | undefined }> {
  const isLeaf = write && 'json' in write ? isLeafValue(jsonOf(write)) : !path.endsWith(']');
  // That a new thing is gone can be seen in state too. A value to put back cannot be taken from there.
  const inState = isNew && !isLeaf && !(await dut.gnmi.isReadable('config')) && (await dut.gnmi.isReadable('state'));
  const place: GnmiPlace = {
    read: 'gnmi',
    path,
    ...(origin !== undefined && { origin }),
    ...(isLeaf && { isLeaf }),
    ...(inState && { inState }),
  };
  return { place, found: await readPlace(dut, place) };
}

function jsonOf({ path, json }: { path: string; json: string }): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw new CannotJudge(`the step for ${path} does not hold valid JSON`);
  }
}

function isLeafValue(value: unknown): boolean {
  const isScalar = (item: unknown): boolean => typeof item !== 'object' || item === null;
  return Array.isArray(value) ? value.every(isScalar) : isScalar(value);
}

/** Also for a container that is absent. `written` tells the type, which a reading has lost. */
export function leafPart(place: GnmiPlace, found: Tree | undefined, written?: string): LeafPart {
  const target = { path: place.path, ...(place.origin !== undefined && { origin: place.origin }) };
  const spot = { place, before: textOfReading(found), ...(written !== undefined && { written }) };
  if (found === undefined) return { step: { do: 'gnmi-delete', ...target }, spot };
  const isBare = /^\s*\[?\s*(true|false|-?\d)/.test(written ?? '');
  const typed = (value: Tree): string =>
    isBare && typeof value === 'string' && /^(true|false|-?\d+(\.\d+)?)$/.test(value) ? value : JSON.stringify(value);
  // An update of a leaf-list adds to it on some devices.
  if (Array.isArray(found))
    return { step: { do: 'gnmi-replace', ...target, json: `[${found.map(typed).join()}]` }, spot };
  return { step: { do: 'gnmi-update', ...target, json: typed(found) }, spot };
}

/** Leaf by leaf, since a replace of the container would also drop its secrets, which no reading shows. */
function leafParts(place: GnmiPlace, found: Tree | undefined, json: unknown): LeafPart[] {
  if (found === undefined || isLeafValue(json))
    return [leafPart({ ...place, isLeaf: true }, found, JSON.stringify(json))];
  if (Array.isArray(json)) return [];
  return Object.entries(json as object).flatMap(([member, child]) => {
    const name = withoutModule(member);
    return leafParts({ ...place, path: `${place.path}/${name}` }, childAt(found, name), child);
  });
}

/** For a container that will be replaced or deleted. Only the device's own JSON has the types and modules. */
async function wholePart({ gnmi }: Dut, place: GnmiPlace, found: Tree): Promise<Part> {
  const { path, origin } = place;
  const answer = await orRefusal(gnmi.aside(origin).fetch(path, { type: DataType.CONFIG }));
  const updates = (answer instanceof RpcError ? [] : answer.notifications).flatMap(({ prefix, update }) =>
    update.map(({ path: rest, val }) => ({ depth: (prefix?.elem.length ?? 0) + (rest?.elem.length ?? 0), val })),
  );
  const value =
    updates.length === 1 && updates[0]?.depth === parsePath(path).length ? updates[0].val?.value : undefined;
  if (value?.case !== 'jsonIetfVal' && value?.case !== 'jsonVal')
    throw new NotTried(`the device does not give ${placeName(place)} as one JSON value, so it could not be put back`);
  const json = Buffer.from(value.value).toString();
  return {
    step: { do: 'gnmi-replace', path, json, ...(origin !== undefined && { origin }) },
    spot: { place, before: textOfReading(found) },
  };
}

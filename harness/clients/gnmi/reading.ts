// Keeps "the leaf is absent" apart from "it could not be read".
import { NotTried } from '../../support/errors.js';
import { RpcError, statusName } from '../grpc/errors.js';
import { isAboutTarget, isMissingRpc, READ_RPCS, type Dialect, type ReadRpc, type Way } from './dialect.js';
import { parsePath, schemaPath } from './path.js';
import { isUnknownPath, type Ask } from './survey.js';
import type { Tree } from './values.js';

type Miss = { way: Way; refusal: RpcError | undefined };

/** Whether there is data at a path is not known. */
export class Unreadable extends NotTried {
  /** A way that had worked is now denied. */
  readonly isShutOut: boolean;

  constructor(misses: readonly Miss[], stalling: ReadonlySet<ReadRpc>) {
    const answers = READ_RPCS.flatMap((rpc) => {
      const miss = misses.find(({ way }) => way.rpc === rpc);
      if (!miss && stalling.has(rpc)) return `${rpc} is not answered in time`;
      return miss ? `${rpc} ${missText(miss)}` : [];
    });
    const advice = misses.some(({ way }) => way.refusal && isAboutTarget(way.refusal))
      ? '. Check grpc.target in the testbed'
      : '';
    super(`it needs data that gNMI does not give: ${answers.join(', and ')}${advice}`);
    this.cause = misses.find(({ refusal }) => refusal)?.refusal;
    this.isShutOut = misses.some(isNewDenial);
  }
}

/** Resolves to the data and the way that gave it, or to undefined if the device has none there. */
export async function readByAnyWay(
  dialect: Dialect,
  ways: readonly Way[],
  path: string,
  ask: Ask,
): Promise<{ way: Way; tree: Tree } | undefined> {
  const misses: Miss[] = [];
  const saysNoData = ({ way, refusal }: Miss): boolean =>
    way.isProven === true && (!refusal || dialect.meansNoData(refusal, path));
  const isAbsent = (): boolean => {
    // Where one RPC is denied, the other may leave the data out without a word.
    if (misses.some(isNewDenial)) return false;
    const proven = misses.filter(({ way }) => way.isProven);
    return (
      proven.some(saysNoData) || (proven.length > 0 && proven.every(({ refusal }) => refusal && isUnknownPath(refusal)))
    );
  };

  for (const way of ways) {
    const isStalling = dialect.stalling.has(way.rpc);
    // Each question to an RPC that has never answered would cost a whole deadline.
    if (isStalling && !way.isProven) continue;
    // A second opinion is taken, since some devices serve a part of their data by one RPC only.
    const isHopeless = isStalling || (way.refusal !== undefined && !way.isProven);
    if (isHopeless && isAbsent()) continue;
    const answer = way.refusal && isMissingRpc(way.refusal) ? way.refusal : await ask(way, path);
    if (answer !== undefined && !(answer instanceof RpcError)) return { way, tree: answer };
    const miss = { way, refusal: answer };
    misses.push(miss);
    if (saysNoData(miss) && way === dialect.servedBy.get(schemaPath(parsePath(path)))) break;
  }
  if (isAbsent()) return undefined;
  throw new Unreadable(misses, dialect.stalling);
}

/** The words of a refusal are quoted only if the device refuses every path, since they would differ for each. */
function missText({ way, refusal }: Miss): string {
  if (!refusal) return 'shows nothing of the kind';
  return `ends with ${way.refusal?.code === refusal.code ? way.refusal.summary : statusName(refusal.code)}`;
}

function isNewDenial({ way, refusal }: Miss): boolean {
  return way.isProven === true && refusal?.isAboutAccess === true;
}

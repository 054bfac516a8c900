// Learns a dialect by reading what every device has, and what none can have. Six or seven RPCs do on most devices.
import { status } from '@grpc/grpc-js';
import {
  GetRequest_DataType as DataType,
  type CapabilityResponse,
  type Encoding,
} from '../../../proto/gen/gnmi/gnmi_pb.js';
import { ConnectionError } from '../../support/errors.js';
import { isRefusedLogin, RpcError } from '../grpc/errors.js';
import {
  DATA_KINDS,
  isAboutTarget,
  isMissingRpc,
  READ_RPCS,
  type DataKind,
  type Dialect,
  type Form,
  type ReadRpc,
  type Way,
} from './dialect.js';
import type { Tree } from './values.js';

/** One RPC. */
export type Ask = (form: Form, path: string) => Promise<Tree | RpcError | undefined>;

export const CONTROLS: Record<DataKind, string> = { state: '/system/state', config: '/system/config' };

const NOTHING = 'gnsi-conformance-none';

export async function survey(dialect: Dialect, capabilities: CapabilityResponse | RpcError, ask: Ask): Promise<void> {
  if (!(capabilities instanceof RpcError)) dialect.announced = capabilities.supportedEncodings;
  for (const rpc of READ_RPCS) {
    try {
      const { refusal } = dialect.ways.config.Get;
      // The same login would only fail once more, and count towards a lockout.
      if (refusal && isRefusedLogin(refusal)) for (const kind of DATA_KINDS) dialect.ways[kind][rpc].refusal = refusal;
      else await surveyRpc(dialect, rpc, ask);
    } catch (error) {
      // The device has answered Capabilities, so this is about the RPC.
      if (!(error instanceof ConnectionError)) throw error;
      dialect.stalling.add(rpc);
    }
  }
  const refusals = [
    capabilities,
    ...DATA_KINDS.flatMap((kind) => READ_RPCS.map((rpc) => dialect.ways[kind][rpc].refusal)),
  ];
  if (refusals.every((answer) => answer instanceof RpcError && answer.code === status.UNIMPLEMENTED))
    dialect.lack = { cause: 'the device answers it with UNIMPLEMENTED', isPortClosed: false };
}

async function surveyRpc(dialect: Dialect, rpc: ReadRpc, ask: Ask): Promise<void> {
  const { ways } = dialect;
  // Config is what Get serves most often, and state what Subscribe does.
  const [first, second] = rpc === 'Get' ? (['config', 'state'] as const) : (['state', 'config'] as const);
  const lead = (ways[first][rpc] = await findWay(dialect, rpc, first, dialect.encodingsFor(rpc), ask));
  if (lead.refusal && isFinal(lead.refusal)) ways[second][rpc] = { ...lead };
  else if (rpc === 'Subscribe' && ways.config.Get.isProven) ways.config.Subscribe = { ...lead, isProven: false };
  else
    ways[second][rpc] = await findWay(
      dialect,
      rpc,
      second,
      lead.refusal ? dialect.encodingsFor(rpc) : [lead.encoding],
      ask,
    );

  const kind = DATA_KINDS.find((one) => ways[one][rpc].isProven);
  if (!kind) return;
  // A device may word a missing entry and an unknown leaf differently.
  const paths = [`/interfaces/interface[name=${NOTHING}]/${kind}/description`, `${CONTROLS[kind]}/${NOTHING}`];
  for (const path of rpc === 'Subscribe' && ways[kind].Get.isProven ? paths.slice(0, 1) : paths) {
    const refusal = await ask(ways[kind][rpc], path);
    if (refusal instanceof RpcError && !isFinal(refusal) && !isUnknownPath(refusal))
      dialect.noDataSamples.push({ refusal, path });
  }
}

/** The first form that shows data, or else the first that is understood. */
async function findWay(
  dialect: Dialect,
  rpc: ReadRpc,
  kind: DataKind,
  encodings: readonly Encoding[],
  ask: Ask,
): Promise<Way> {
  let refused: Way | undefined;
  for (const encoding of encodings) {
    let understood: Way | undefined;
    for (const type of rpc === 'Get' ? dialect.typesFor(kind) : [DataType.ALL]) {
      const form = { rpc, type, encoding };
      const answer = await ask(form, CONTROLS[kind]);
      const isAbsent = answer instanceof RpcError && answer.code === status.NOT_FOUND && !isAboutTarget(answer);
      if (answer === undefined || isAbsent) understood ??= form;
      else if (!(answer instanceof RpcError)) return { ...form, isProven: true };
      else if (isFinal(answer)) return understood ?? { ...form, refusal: answer };
      else refused ??= { ...form, refusal: answer };
    }
    if (understood) return understood;
  }
  return refused as Way;
}

/** No other form would help, and each refused login may count towards a lockout. */
function isFinal(refusal: RpcError): boolean {
  return refusal.isAboutAccess || isMissingRpc(refusal);
}

/** The specification's codes for a path that is not implemented. They may hold for one RPC only. */
export function isUnknownPath({ code }: RpcError): boolean {
  return code === status.UNIMPLEMENTED || code === status.INVALID_ARGUMENT;
}

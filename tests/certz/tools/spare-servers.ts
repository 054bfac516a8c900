// gRPC servers that only the suite uses, so that no test certificate is seen by anyone else.
import type { Planned } from '../../../harness/kit/changes.js';
import { dial, filledRecipe, GRPC_SERVER, type Dut, type ServerRecipe } from '../../../harness/kit/device.js';
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotTried, orSkip, Skip, type JourneyContext } from '../../../harness/kit/journey.js';
import { serverPath } from '../../common/grpc-servers.js';
import type { Server } from './server.js';
import { SparePort } from './spare-port.js';
import { SslProfile } from './ssl-profile.js';

/** Binds the profile, which has to be filled already. The server goes when the journey ends. */
export async function bindSpare(context: JourneyContext, recipe: ServerRecipe, profileId: string): Promise<Server> {
  const { dut, changes } = context;
  const { name } = recipe;
  const { clients } = await new SslProfile(context, profileId).homeFamily();
  const sparePort = await SparePort.survey(dut, recipe, clients[0]);
  const values = { name, port: `${recipe.port}`, profile: profileId };
  const planned: Planned = {
    kind: 'spare-server',
    description: `gRPC server ${name}`,
    source: 'profile.certz.servers',
    isNew: true,
    ...filledRecipe(recipe, values, GRPC_SERVER),
  };
  const rejection = await orSkip(orRefusal(changes.apply(dut, planned)));
  if (rejection instanceof Skip)
    throw new NoSpareServer(`no spare gRPC server can be made, since ${rejection.message}`);
  if (rejection instanceof RpcError)
    throw new NoSpareServer(`the device refuses a spare gRPC server: ${rejection.summary}`);

  const port = await portOf(dut, recipe);
  const { host } = dut.config.grpc.gnsi;
  const isOpen = (): Promise<boolean> =>
    dial('TCP', { host, port }, dut).then(
      (socket) => Boolean(socket.destroy()),
      () => false,
    );
  if (!(await dut.eventually(isOpen, Boolean)))
    throw new NoSpareServer(
      `port ${port} of the spare gRPC server cannot be reached. Open it in the device's filters${remedyOf(dut)}`,
    );
  const server = sparePort.serverAt(port);
  const stranger = await sparePort.strangerAt(server);
  if (stranger)
    throw new NoSpareServer(`port ${port} of the spare gRPC server is taken by ${stranger}. Choose a free one`);
  return server;
}

export async function portOf(dut: Dut, { name, port, reachAt }: ServerRecipe): Promise<number> {
  const chosenPort = async (): Promise<number> =>
    Number((await dut.gnmi.leaf(`${serverPath(name)}/state/port`)).value ?? 0);
  const number = reachAt ?? (port || (await dut.eventually(chosenPort, Boolean)));
  if (!number) throw new NoSpareServer(`the spare gRPC server ${name} reports no port`);
  return number;
}

function remedyOf({ profile: { remedies } }: Dut): string {
  const lines = (remedies.spareServer ?? []).map((entry) =>
    typeof entry === 'string' ? entry.trim() : `${entry.line.trim()} (replaces ${entry.replaces})`,
  );
  return lines.length > 0 ? `: "${lines.join(' ')}"` : '';
}

export class NoSpareServer extends NotTried {}

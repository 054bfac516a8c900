// gRPC servers that only the suite uses, so that no test certificate is seen by anyone else.
import { orRefusal } from '../../harness/clients/grpc/errors.js';
import { dial } from '../../harness/clients/network.js';
import { orSkip } from '../../harness/journey/acceptance.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import type { ServerRecipe } from '../../harness/platforms/schema.js';
import { filledIn } from '../../harness/platforms/templates.js';
import { performStep } from '../../harness/safety/steps.js';
import { NotTried, Skip } from '../../harness/support/errors.js';
import { serverPath } from '../common/grpc-servers.js';
import { Server } from './server.js';

/** Binds the profile, which has to be filled already. The server goes when the journey ends. */
export async function bindSpare(
  { dut, changes }: JourneyContext,
  recipe: ServerRecipe,
  profileId: string,
): Promise<Server> {
  const { name } = recipe;
  const values = { name, port: `${recipe.port}`, profile: profileId };
  const steps = filledIn(recipe.create, values).map((step) => () => performStep(dut, step));
  const change = { description: `gRPC server ${name}`, undo: filledIn(recipe.remove, values) };
  const rejection = await orSkip(orRefusal(changes.make(change, ...steps)));
  if (rejection instanceof Skip)
    throw new NoSpareServer(`no spare gRPC server can be made, since ${rejection.message}`);
  if (rejection) throw new NoSpareServer(`the device refuses a spare gRPC server: ${rejection.summary}`);

  const chosenPort = async (): Promise<number> =>
    Number((await dut.gnmi.leaf(`${serverPath(name)}/state/port`)).value ?? 0);
  const port = recipe.reachAt ?? (recipe.port || (await dut.eventually(chosenPort, Boolean)));
  if (!port) throw new NoSpareServer(`the spare gRPC server ${name} reports no port`);

  const { host } = dut.config.grpc.gnsi;
  const isOpen = (): Promise<boolean> =>
    dial('TCP', { host, port }, dut).then(
      (socket) => Boolean(socket.destroy()),
      () => false,
    );
  if (!(await dut.eventually(isOpen, Boolean)))
    throw new NoSpareServer(`port ${port} of the spare gRPC server cannot be reached. Open it in the device's filters`);
  return new Server(dut, name, port, 'spare');
}

export class NoSpareServer extends NotTried {}

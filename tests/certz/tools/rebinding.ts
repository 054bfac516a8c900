// Moves a server that a site has already. The undo that was journalled with its first binding covers these too,
// provided that each profile was added before that.
import type { Certificate } from '../../../harness/kit/certificates.js';
import { performStep } from '../../../harness/kit/changes.js';
import { filledIn, type ConfigStep } from '../../../harness/kit/device.js';
import { orRefusal } from '../../../harness/kit/grpc.js';
import { NotTried, orSkip, Skip } from '../../../harness/kit/journey.js';
import { serverPath } from '../../common/grpc-servers.js';
import { refusedBinding } from './binding-refusal.js';
import { NO_BINDING } from './hosting.js';
import { Management } from './management.js';
import type { Server } from './server.js';
import type { Site } from './site.js';
import { portOf } from './spare-servers.js';

/**
 * Binds the site's profile, which serves `certificate`, to its first server. A spare one that may be `lost` is made anew.
 * Resolves to the server.
 */
export async function rebind(
  site: Site,
  certificate: Certificate,
  state: 'running' | 'lost' = 'running',
): Promise<Server> {
  const { context, dut, server, profile } = site;
  const recipe = dut.profile.certz.servers.find(({ name }) => name === server.name);
  if (server.kind === 'management' || !recipe) return bindManagement(site, certificate, 'there is no spare server');

  const path = `${serverPath(recipe.name)}/config/certificate-id`;
  const steps: ConfigStep[] =
    state === 'running' && JSON.stringify(recipe.create).includes('certificate-id')
      ? [{ do: 'gnmi-update', path, json: JSON.stringify(profile.id) }]
      : filledIn(recipe.create, { name: recipe.name, port: `${recipe.port}`, profile: profile.id });
  context.changes.admit('spare-server');
  for (const step of steps) {
    const rejection = await orRefusal(performStep(dut, step));
    if (rejection) throw refusedBinding(steps, 'the steps of profile.certz.servers a second time', rejection);
  }
  return server.at(await portOf(dut, recipe));
}

/** The server that carries the rotation is the one that a device is most likely to leave out. */
export async function withManagement(site: Site, certificate: Certificate): Promise<Site | Skip> {
  if (site.server.kind === 'management') return new NotTried('there is no spare server beside it');
  const management = await orSkip(bindManagement(site, certificate, 'only spare servers have the profile'));
  return management instanceof Skip ? management : site.on([...site.servers, management]);
}

async function bindManagement(
  { context, dut, profile, home }: Site,
  certificate: Certificate,
  because: string,
): Promise<Server> {
  const management = await Management.open(context, because);
  const { management: recipe } = dut.profile.certz;
  if (!recipe || !recipe.bind) throw new NotTried(NO_BINDING);
  await management.bind(profile.id, certificate, home.clients[0]);
  return management.server;
}

// The gRPC servers on which logins are tried.
import { groupBy } from '../../../harness/kit/basics.js';
import { GRPC_SERVICES, type Dut } from '../../../harness/kit/device.js';
import { GrpcConnection, type HarmlessCall } from '../../../harness/kit/grpc.js';
import { NotTried, type JourneyContext } from '../../../harness/kit/journey.js';
import { certz } from '../../certz/requirements.js';
import { lackOfSpares, requireNearClock } from '../../certz/tools/hosting.js';
import { Site } from '../../certz/tools/site.js';
import { bindSpare } from '../../certz/tools/spare-servers.js';
import { SslProfile } from '../../certz/tools/ssl-profile.js';
import type { Login } from './login-cases.js';

export interface Door {
  label: string;
  calls: readonly HarmlessCall[];
  /** The testbed's own, unless it sends none here. */
  login: Login | undefined;
  /** Whether the suite has a client certificate for it. */
  hasCertificate: boolean;
  /** It sends no metadata of its own. */
  connect(withCertificate: boolean): GrpcConnection;
}

/** Services with the same settings share one. */
export function testbedDoors(dut: Dut, calls: readonly HarmlessCall[]): Door[] {
  const { config, profile } = dut;
  const services = GRPC_SERVICES.filter((service) => !profile.lacks.some((lack) => lack === service));
  return [...groupBy(services, (service) => JSON.stringify(config.grpc[service])).values()].map((sharing) => {
    const { login, ...endpoint } = config.grpc[sharing[0] ?? 'gnmi'];
    const { tls, port } = endpoint;
    const anonymous = tls && { ...tls, cert: undefined, key: undefined };
    return {
      label: `port ${port}`,
      calls: calls.filter(({ service }) => sharing.includes(service)),
      login,
      hasCertificate: Boolean(tls && tls.cert),
      connect: (withCertificate) =>
        new GrpcConnection({ ...endpoint, tls: withCertificate ? tls : anonymous, login: undefined }, dut),
    };
  });
}

/** Throws a skip if there can be none. The management server never stands in for it. */
export async function spareDoor(context: JourneyContext, calls: readonly HarmlessCall[]): Promise<Door> {
  const { dut } = context;
  const [{ reason }, [recipe]] = [lackOfSpares(dut), dut.profile.certz.servers];
  const { login } = dut.config.grpc.gnsi;
  if (reason !== undefined || !recipe) throw new NotTried(reason ?? '');
  if (!login) throw new NotTried('the testbed sends no password to gNSI, so a spare server gets none');
  await requireNearClock(dut);
  const profile = await SslProfile.add(context);
  const home = await profile.homeFamily();
  await profile.setUp(home);
  const server = await bindSpare(context, recipe, profile.id);
  const site = await Site.on(context, { profile, serve: () => Promise.resolve([server]) });
  await site.requireServing(home, certz.profile.bind);
  return {
    label: 'a spare server',
    calls,
    login,
    hasCertificate: true,
    connect: (withCertificate) =>
      server.connect({ identity: withCertificate ? home.clients[0] : undefined, logsIn: false }),
  };
}

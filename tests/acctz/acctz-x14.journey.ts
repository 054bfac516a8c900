import type { Identity } from '../../harness/kit/certificates.js';
import type { Dut } from '../../harness/kit/device.js';
import { statusOfCall, type HarmlessCall } from '../../harness/kit/grpc.js';
import { ConnectionError, skipping } from '../../harness/kit/journey.js';
import { AuthnDetail_AuthnType as AuthnType } from '../../proto/gen/gnsi/acctz_pb.js';
import type { Server } from '../certz/tools/server.js';
import { Site } from '../certz/tools/site.js';
import { namesIn } from '../common/tester.js';
import { authzPermit } from './rules/authorization.js';
import { GRPC_RULES } from './rules/grpc.js';
import { failureLogin, failureMinimal, failureRecorded } from './rules/refusal.js';
import { applyRules, requirementsOf } from './rules/rule.js';
import { LOGIN_RULES } from './rules/sets.js';
import { SOCKET_RULES } from './rules/socket.js';
import { authnCause } from './rules/user.js';
import { PASSWORD_METHODS } from './tools/command-sessions.js';
import { observe } from './tools/observe.js';
import { oneByOne, rpcTester, visitOver, type Caller } from './tools/rpc-visits.js';
import { requireSampleCall, servedCalls } from './tools/sample-calls.js';
import { accountingJourney } from './tools/service.js';
import type { Connection } from './tools/visit.js';

const REFUSAL_RULES = [failureRecorded, failureLogin, failureMinimal, authnCause];
const RULES = [...SOCKET_RULES, ...LOGIN_RULES, ...GRPC_RULES, authzPermit, ...REFUSAL_RULES];

export default accountingJourney(
  'ACCTZ-X14',
  { title: 'Client certificates, on another server', needs: ['acctz', 'certz'], requirements: requirementsOf(RULES) },
  async (context) => {
    const { dut, check } = context;
    const call = await requireSampleCall(dut);
    const volleys = oneByOne(await servedCalls(dut));
    const site = await Site.open(context);
    const { server, home } = site;
    const [identity, other] = home.clients;
    const stranger = await skipping(check, [failureRecorded.requirement], async () => {
      await site.requireMutualTls();
      return (await site.otherFamily('stranger')).clients[0];
    });
    const tester = rpcTester(dut);
    const withPassword = {
      user: { ...tester, aliases: [...(tester.aliases ?? []), ...namesIn(identity.pem)] },
      methods: [...PASSWORD_METHODS, AuthnType.TLSCERT],
    };

    const { trails } = await observe(
      dut,
      async (activity) => {
        if (dut.config.grpc.gnsi.login)
          await activity.visit(() => visitOver(dut, server.connect({ identity }), withPassword, volleys));
        if (!stranger) return;
        // A device may want a password as well, and then nothing of this visit is judged.
        await activity.visit(async () => {
          const connection = server.connect({ identity: other, logsIn: false });
          const visit = await visitOver(dut, connection, holderOf(other), volleys);
          return visit.actions.some(({ outcome }) => outcome === 'permitted') ? visit : undefined;
        });
        await activity.visit(() => refusedHandshake(dut, server, stranger, call));
      },
      { awaitsRefusals: true },
    );
    applyRules(RULES, trails, context);
  },
);

function holderOf({ pem }: Identity, ...otherNames: string[]): Caller {
  const [username = '', ...aliases] = namesIn(pem);
  return { user: { username, aliases: [...aliases, ...otherNames], isShared: true }, methods: [AuthnType.TLSCERT] };
}

/** Undefined if the device lets the connection be, and refuses only its calls. */
async function refusedHandshake(
  dut: Dut,
  server: Server,
  identity: Identity,
  call: HarmlessCall,
): Promise<Connection | undefined> {
  const connection = server.connect({ identity, logsIn: false });
  try {
    await statusOfCall(dut, connection, call);
    return undefined;
  } catch (error) {
    if (!(error instanceof ConnectionError) || !connection.wasCutOff) throw error;
    const label = `connection to ${server.label} with a certificate of an untrusted root`;
    const { ends } = connection;
    return { ...holderOf(identity, ''), label, style: 'grpc', ends, isHandshake: true, isAdmitted: false, actions: [] };
  } finally {
    connection.close();
  }
}

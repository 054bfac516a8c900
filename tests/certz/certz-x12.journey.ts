import { newCrl } from '../../harness/kit/certificates.js';
import { answerText, orRefusal } from '../../harness/kit/grpc.js';
import { journey, NotApplicable, skipping } from '../../harness/kit/journey.js';
import { counterPaths, judgeRises, risesOf } from '../common/counters.js';
import { judgeEchoIfReported, labelEchoes } from '../common/labels.js';
import { certz } from './requirements.js';
import { crlEntity, emptyAuthPolicy } from './tools/entities.js';
import { LabelRounds } from './tools/label-rounds.js';
import { Site } from './tools/site.js';
import { judgeTelemetry, TELEMETRY_ROWS } from './tools/telemetry.js';

const { counters, authPolicy } = certz.telemetry;
const { rollbackOnCancel } = certz.rotate;

export default journey(
  'Certz-X12',
  { title: 'Telemetry', needs: ['certz'], requirements: [...TELEMETRY_ROWS, counters, authPolicy, rollbackOnCancel] },
  async (context) => {
    const { dut, check } = context;
    const site = await Site.open(context);
    const { home, profile, server } = site;
    const finalized = await profile.setUp({ ...home, servers: [home.servers[1], home.servers[0]] });
    const crls = crlEntity([await newCrl(home.root, [home.clients[1]])]);
    // Whether CRLs have to be taken is for Certz-X4 to judge.
    const crlRejection = await orRefusal(profile.commit([crls]));
    const held = crlRejection ? finalized : { ...finalized, crls };
    const sound = await judgeTelemetry(site, home.servers[1], held);
    if (sound.size > 0) await new LabelRounds(site, held, sound).walk();
    check(rollbackOnCancel).otherwiseSkip(new NotApplicable('no label is reported that a rollback could bring back'));

    await skipping(check, [counters], async () => {
      const [stranger] = (await site.otherFamily('stranger')).clients;
      const events = { 'connection-accept': [home.clients[0], true], 'connection-reject': [stranger, false] } as const;
      for (const [event, [identity, isDue]] of Object.entries(events)) {
        const connect = async (): Promise<boolean> => (await server.knock({ identity })).isAdmitted === isDue;
        judgeRises(check, counters, await risesOf(dut, counterPaths(`${server.state}/counters`, event), connect));
      }
    });

    // Last, since nobody knows whom such a policy lets in.
    await skipping(check, [authPolicy], async () => {
      const [policy, prefix] = [emptyAuthPolicy(), `${server.state}/authentication-policy-`];
      const rejection = await orRefusal(profile.commit([policy]));
      if (rejection) throw new NotApplicable(`an empty policy is ${answerText(rejection)}`);
      for (const echo of await labelEchoes(dut, prefix, policy)) judgeEchoIfReported(check, authPolicy, echo);
    });
  },
);

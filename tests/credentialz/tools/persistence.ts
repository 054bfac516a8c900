// What is committed before each reboot, and what is left waiting for finalize.
import { NotTried, Skip, Unmet } from '../../../harness/kit/journey.js';
import { commitRestrictedList } from '../options/restricted-list.js';
import { credentialz } from '../requirements.js';
import { principalsChange, type Labelled } from './account-changes.js';
import { accepted, charge } from './blame.js';
import { commitGeneratedKey } from './generation.js';
import { newGrant, type Witness } from './grants.js';
import { byGrantAlone, requireGrants, skipFor, tryHibaOn } from './hiba-site.js';
import { DOMAIN, identity } from './hiba.js';
import { caChange, serverKeysChange, type HostChange } from './host-changes.js';
import { certifyHost, importHostKey } from './host-effects.js';
import { certificateLogin, type Lab } from './lab.js';
import { commitMethods, withoutSpareMethod } from './method-lists.js';
import { keyProbe, loginProbe, methodsProbe, type Probe } from './probes.js';
import { shownLabels } from './telemetry.js';
import { establishCertificate, trust, type Certified } from './working-certificates.js';
import { commitAndTry, ROWS_OF, workingWitness } from './working-logins.js';

const { metadata, credentials } = credentialz.persist;
const ROWS = [metadata, credentials];

interface Committed {
  name: string;
  change?: Labelled;
  /** A skip if it was not in force before the reboot. */
  effects: Probe[] | Skip;
}

export interface Round {
  committed: Committed[];
  certified?: Certified;
  /** Leaves a change waiting for finalize. Resolves to what shows that it is gone. */
  stage: () => Promise<Probe[]>;
}

/** Each credential of an account, the CA set, an imported key with a certificate, and the methods. */
export async function firstRound(lab: Lab): Promise<Round> {
  const { dut } = lab;
  let account: Promise<string> | undefined;
  const username = (): Promise<string> => (account ??= lab.newAccount());
  const round: Round = { committed: [], stage: () => stageAccount(lab) };
  const parts: Record<string, () => Promise<Committed[]>> = {
    'the password': async () => commitWitness(lab, 'password', await username()),
    'the key list': async () => commitWitness(lab, 'key list', await username()),
  };
  if (lab.hostLimit) charge(lab.check, ROWS, lab.hostLimit, 'principals and host settings');
  else {
    parts['principals and CAs'] = async () => {
      round.certified = await establishCertificate(lab, await username());
      const { grant, change } = round.certified;
      const effects = [loginProbe(dut, 'a certificate of the CA, with a listed principal', grant.login)];
      return [
        { name: 'the principal list', change: grant, effects },
        { name: 'the CA set', change, effects: [] },
      ];
    };
    parts['the host key'] = async () => [presented(lab, 'the host key', (await importHostKey(lab)).change)];
    parts['the host certificate'] = async () => [
      presented(lab, 'the host certificate', (await certifyHost(lab)).change),
    ];
  }
  for (const [subject, part] of Object.entries(parts))
    round.committed.push(...((await lab.part(ROWS, part, subject)) ?? []));
  const options = await lab.part([credentials], () => commitRestrictedList(lab), 'key options');
  if (options) round.committed.push({ name: 'key options', effects: options });
  if (lab.hostLimit) return round;
  const name = 'the allowed methods';
  const methods = await lab.part(
    [credentials],
    async () => commitMethods(lab, withoutSpareMethod(await dut.ssh.offeredMethods())),
    name,
  );
  if (methods) round.committed.push({ name, effects: [methodsProbe(dut, methods)] });
  return round;
}

/** A generated key, and HIBA with an identity on that key. */
export async function secondRound(lab: Lab, { certified }: Round): Promise<Round> {
  const { key, change } = await commitGeneratedKey(lab);
  const committed = [presented(lab, 'the generated key', { ...change, presents: [key] })];
  const hiba =
    certified && (await lab.part([credentials], () => commitHiba(lab, certified, key), 'the principal tool'));
  if (hiba) committed.push({ name: 'the principal tool', effects: hiba });
  return { committed, stage: () => stageCa(lab, certified, hiba !== undefined) };
}

async function commitWitness(lab: Lab, kind: Witness, username: string): Promise<Committed[]> {
  const { grant, failure } = await commitAndTry(lab, kind, username);
  // Labels that a change without effect has failed to set have the same cause.
  if (failure instanceof Unmet && (await shownLabels(lab.dut, grant)) instanceof Skip) throw failure;
  const name = `the ${kind}`;
  return [{ name, change: grant, effects: failure ?? [loginProbe(lab.dut, name, grant.login)] }];
}

function presented({ dut }: Lab, name: string, change: HostChange & Labelled): Committed {
  return { name, change, effects: (change.presents ?? []).map((blob) => keyProbe(dut, name, blob)) };
}

async function commitHiba(lab: Lab, { ca, grant }: Certified, hostKey: Buffer): Promise<Probe[]> {
  const { dut } = lab;
  const site = { ca, username: grant.login.username };
  await accepted(credentialz.principals.clear, 'an empty list', lab.commit(principalsChange({ [site.username]: [] })));
  await trust(lab, ca);
  const certificate = ca.certify('host', hostKey, dut.config.ssh.host, identity({ domain: DOMAIN }));
  await accepted(
    credentialz.host.certificate,
    'a certificate for a key of the host',
    lab.applyToHost(serverKeysChange({ certificate })),
  );
  const rejection = await tryHibaOn(lab, site);
  if (rejection) throw skipFor(rejection);
  await requireGrants(lab, site);
  return [loginProbe(dut, 'a certificate that only HIBA admits', byGrantAlone(site))];
}

/** On an account of its own, so that a device which keeps it loses nothing else. */
async function stageAccount(lab: Lab): Promise<Probe[]> {
  const grant = await newGrant(lab, await workingWitness(lab), await lab.newAccount());
  await accepted(ROWS_OF[grant.kind].works, `a ${grant.kind}`, lab.stage(grant));
  return [loginProbe(lab.dut, `a ${grant.kind}`, grant.login, false)];
}

/** The CA that is trusted stays in the set, so that a device which keeps this one loses nothing else. */
async function stageCa(lab: Lab, certified: Certified | undefined, usesHiba: boolean): Promise<Probe[]> {
  if (!certified) throw new NotTried('no user certificate has worked');
  const { ca, grant } = certified;
  const extra = await lab.newAuthority();
  const { username } = grant.login;
  const login = usesHiba ? byGrantAlone({ ca: extra, username }) : certificateLogin(extra, username, grant.principal);
  await accepted(credentialz.ca.replace, 'a set of two', lab.host.send(caChange(extra, ca)));
  return [loginProbe(lab.dut, 'a certificate of an added CA', login, false)];
}

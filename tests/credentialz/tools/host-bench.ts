// Commits one host setting after another, and judges each time that the others stay.
import { orRefusal } from '../../../harness/kit/grpc.js';
import { orSkip, Skip, type Requirement } from '../../../harness/kit/journey.js';
import { isCertificate, type KeyKind } from '../../../harness/kit/ssh.js';
import { judgeTable } from '../../common/table.js';
import { credentialz } from '../requirements.js';
import type { Labelled } from './account-changes.js';
import { hasWorked } from './basics.js';
import { accepted, charge } from './blame.js';
import { commitGeneratedKey } from './generation.js';
import type { PrincipalGrant } from './grants.js';
import { hostArtifact } from './hiba.js';
import { caChange, hibaOffChange, serverKeysChange, type HostChange } from './host-changes.js';
import { certifyHost, requireImports } from './host-effects.js';
import { describeKey } from './host-keys.js';
import { HostState, type Part } from './host-state.js';
import { certificateLogin, type Lab } from './lab.js';
import { commitMethods, withoutSpareMethod } from './method-lists.js';
import { keyProbe, loginProbe, methodsProbe, requireRight, survey, type Probe } from './probes.js';
import { establishCertificate } from './working-certificates.js';
import { establishWitness } from './working-logins.js';

const { othersKept, hostRollbackOnCancel } = credentialz.rotate;

/** A request, and what shows that it is in force. */
export interface Proposal {
  part: Part;
  change: HostChange;
  effects: Probe[];
  /** What shows that it is not. */
  absence: Probe[];
}

export class HostBench {
  readonly state: HostState;
  /** A kind of key that the device has generated. */
  generates: KeyKind | undefined;
  /** Those on offer, if the device has shown that it goes by a list. */
  methods: string[] | undefined;
  /** False once the device has rejected a stream of several requests. */
  takesSeveral = true;
  /** False once a change has been waited for in vain before finalize. */
  isLive = true;
  /** False once the methods or GLOME have outlasted their stream. */
  restoresSettings = true;
  private listed: PrincipalGrant | undefined;
  private hasKeys = false;

  constructor(readonly lab: Lab) {
    this.state = new HostState(lab.dut);
  }

  /** Every kind of commit comes after every other, and a rollback has an earlier CA set and key to go to by mistake. */
  async setUp(): Promise<void> {
    const { lab } = this;
    const username = await lab.newAccount();
    await this.step('account', 'a credential of an account', () => this.commitWitness(username));
    await this.step('CAs', 'a CA set', () => this.commitFirstCa(username));
    await this.step('methods', 'a list of methods', () => this.commitMethodList());
    await this.step('host keys', 'generated keys', () => this.commitGenerated());
    await this.step('host keys', 'a host key with its certificate', () => this.commitKey());
    if (this.listed) await this.step('CAs', 'another CA set', () => this.commitCa());
    const { methods } = this;
    if (methods) await this.step('methods', 'the same methods', () => commitMethods(lab, methods));
    await this.step(undefined, 'the tool UNSPECIFIED', () => orRefusal(lab.applyToHost(hibaOffChange())));
    await this.step(undefined, 'a credential of another account', async () =>
      establishWitness(lab, await lab.newAccount()),
    );
    if (this.hasKeys) await this.step('host keys', 'a certificate alone', () => this.commitCertificate());
  }

  /** None where the device has not shown that it takes CAs. No rotation may be open. */
  async proposeCa(): Promise<(Proposal & { change: Labelled })[]> {
    const { lab, listed } = this;
    if (!listed) return [];
    const ca = await lab.newAuthority();
    const login = certificateLogin(ca, listed.login.username, listed.principal);
    const name = `a certificate of the CA ${describeKey(ca.key.pair.blob)}`;
    return [
      {
        part: 'CAs',
        change: caChange(ca),
        effects: [loginProbe(lab.dut, name, login)],
        absence: [loginProbe(lab.dut, name, login, false)],
      },
    ];
  }

  async proposeKey(): Promise<(Proposal & { change: Labelled })[]> {
    const { lab } = this;
    if (!this.hasKeys) return [];
    const change = serverKeysChange(hostArtifact(lab, await lab.newHostAuthority(), await lab.newKey('host')));
    const effects = (change.presents ?? []).map((blob) =>
      keyProbe(lab.dut, isCertificate(blob) ? 'the host certificate' : 'the host key', blob),
    );
    return [{ part: 'host keys', change, effects, absence: [] }];
  }

  private async step(part: Part | undefined, title: string, commit: () => Promise<unknown>): Promise<void> {
    const { lab, state } = this;
    const failure = await orSkip(commit());
    await lab.host.cancel();
    if (failure instanceof Skip) {
      const isOfRow = part === 'CAs' || part === 'host keys';
      if (part) await state.note(part, []);
      return charge(lab.check, isOfRow ? [othersKept, hostRollbackOnCancel] : [othersKept], failure, title);
    }
    const isOther = (other: Part): boolean => other !== part;
    const probes = [...state.effectsOf(isOther), ...state.leavesOf(isOther)];
    if (probes.length === 0) return;
    const cells = await survey(lab.dut, probes);
    judgeTable(lab.check, othersKept, `after a commit of ${title}`, cells);
    state.dropWrong(cells);
  }

  private async commitWitness(username: string): Promise<void> {
    const grant = await establishWitness(this.lab, username);
    await this.state.note('account', [loginProbe(this.lab.dut, `the ${grant.kind} of an account`, grant.login)]);
  }

  private async commitFirstCa(username: string): Promise<void> {
    const { grant, change } = await establishCertificate(this.lab, username);
    this.listed = grant;
    await this.state.note('CAs', [loginProbe(this.lab.dut, 'a certificate of the CA', grant.login)], change);
  }

  private async commitCa(): Promise<void> {
    for (const proposal of await this.proposeCa())
      await this.commit(credentialz.ca.replace, 'a CA in place of another', proposal);
  }

  private async commitMethodList(): Promise<void> {
    const { lab } = this;
    const methods = await commitMethods(lab, withoutSpareMethod(await lab.dut.ssh.offeredMethods()));
    this.methods = methods;
    await this.state.note('methods', [methodsProbe(lab.dut, methods)]);
  }

  private async commitGenerated(): Promise<void> {
    const { kind, key, change } = await commitGeneratedKey(this.lab);
    this.generates = kind;
    await this.state.note('host keys', [keyProbe(this.lab.dut, 'the host key', key)], change);
  }

  private async commitKey(): Promise<void> {
    await requireImports(this.lab);
    if (!hasWorked(this.lab.dut, 'host certificate')) await certifyHost(this.lab);
    this.hasKeys = true;
    for (const proposal of await this.proposeKey())
      await this.commit(credentialz.host.certificate, 'a host key with its certificate', proposal);
  }

  /** It may be for another key of the host, and take the place of the certificate that there was. */
  private async commitCertificate(): Promise<void> {
    const { lab, state } = this;
    const { change } = await certifyHost(lab);
    const keys = state.effectsOf((part) => part === 'host keys').slice(0, 1);
    const certificates = (change.presents ?? []).map((blob) => keyProbe(lab.dut, 'the host certificate', blob));
    await state.note('host keys', [...keys, ...certificates], change);
  }

  private async commit(
    row: Requirement,
    subject: string,
    { part, change, effects }: Proposal & { change: Labelled },
  ): Promise<void> {
    await accepted(row, subject, this.lab.applyToHost(change));
    requireRight(row, subject, await survey(this.lab.dut, effects));
    await this.state.note(part, effects, change);
  }
}

// The management server as a place for test certificates, on a device that has no other.
import type { Certificate, Identity } from '../../../harness/kit/certificates.js';
import {
  boundProfile,
  carryOut,
  managementCertificate,
  performStep,
  undoStep,
  type Change,
  type ManagementTlsStep,
} from '../../../harness/kit/changes.js';
import { filledIn, type ConfigStep, type Dut, type ManagementRecipe } from '../../../harness/kit/device.js';
import { orRefusal } from '../../../harness/kit/grpc.js';
import {
  CannotJudge,
  missingConsent,
  NotTried,
  Superseded,
  type JourneyContext,
} from '../../../harness/kit/journey.js';
import { serverPath } from '../../common/grpc-servers.js';
import { managementServerName } from '../../common/management-server.js';
import { refusedBinding } from './binding-refusal.js';
import { serverEntity } from './entities.js';
import { clientCertificateOf } from './fixtures.js';
import { orUnreachable, Server } from './server.js';
import { DEFAULT_PROFILE_ID, SslProfile } from './ssl-profile.js';

/** What the device calls things goes into its CLI, so it has to be one plain word there. */
const PLAIN_WORD = /^\w[\w.-]*$/;

/** By a journey's handle, since a second look at the server would take test certificates for its own. */
const waysBack = new WeakMap<Dut, ManagementTlsStep>();

export class Management {
  /** The server, if the consent and the profile allow its use. `because` is why no spare one will do. */
  static async open(context: JourneyContext, because: string): Promise<Management> {
    const { dut, options } = context;
    const { management: recipe } = dut.profile.certz;
    const { tls, port } = dut.config.grpc.gnsi;
    const refuse = (obstacle: string): never => {
      throw new NotTried(`${because}, and using the management server ${obstacle}`);
    };
    if (!recipe) return refuse('needs a way back over SSH (profile.certz.management)');
    if (!tls) refuse('needs TLS on it (grpc.tls)');
    const consent = missingConsent(options, 'management-tls');
    if (consent) refuse(consent);

    const server = new Server(dut, await managementServerName(dut), port, 'management');
    const { name } = server;
    const original =
      recipe.profile ??
      (name === undefined ? undefined : await dut.memory.once(boundProfile, () => boundProfile(dut, serverPath(name))));
    if (original === undefined)
      return refuse('needs the SSL profile that it has now (profile.certz.management.profile)');
    if (server.name === undefined && JSON.stringify(recipe).includes('{name}'))
      refuse('needs its name (profile.certz.management.name)');
    const odd = [original, server.name ?? original].find((word) => !PLAIN_WORD.test(word));
    if (odd !== undefined) refuse(`would put "${odd}" into a command, which is no plain word`);
    return new Management(context, recipe, server, original);
  }

  private constructor(
    private readonly context: JourneyContext,
    private readonly recipe: ManagementRecipe,
    readonly server: Server,
    /** The id of the SSL profile that it had. */
    readonly original: string,
  ) {}

  /** Binds a profile that serves `certificate` and admits `client`. */
  async bind(profileId: string, certificate: Certificate, client: Identity): Promise<void> {
    const { dut } = this.context;
    const bind = (id: string): Promise<void> => this.perform(this.recipe.bind, id);
    const bindTestProfile = async (): Promise<void> => {
      const rejection = await orRefusal(bind(profileId));
      if (rejection) throw refusedBinding(this.recipe.bind ?? [], 'profile.certz.management.bind', rejection);
    };
    const wayBack = await this.guard();
    dut.testTls.noteClient(clientCertificateOf(client), 'uploaded');
    await this.rehearse(wayBack, async () => {
      await bindTestProfile();
      await this.awaitServed(certificate, client);
      return () => bind(this.original);
    });
    await bindTestProfile();
  }

  requireRotatable(): void {
    if (this.original === DEFAULT_PROFILE_ID)
      throw new NotTried(
        `the management server uses ${DEFAULT_PROFILE_ID}, which must not be rotated, and no other can be bound`,
      );
  }

  /** The profile in use, for rotating in place. */
  async takeOver(): Promise<SslProfile> {
    this.requireRotatable();
    const profile = new SslProfile(this.context, this.original, 'in use');
    await this.rehearse(await this.guard(), async () => {
      const { root, servers, clients } = await profile.homeFamily();
      const { rotation } = await profile.stageRoots([root.der], [serverEntity(servers[0])]);
      await this.awaitServed(servers[0], clients[0]);
      return () => rotation.abandon();
    });
    return profile;
  }

  /** Journals the way back. From here on the suite's own connections cope with test certificates. */
  async guard(): Promise<ManagementTlsStep> {
    const { dut, changes } = this.context;
    const failure = dut.memory.keep(Management, () => ({ reason: '' }));
    if (failure.reason) throw new NotTried(failure.reason);
    const journalled = waysBack.get(dut);
    if (journalled) return journalled;
    const [restore, discard] = [this.filled(this.recipe.restore), this.filled(this.recipe.discard)];
    const certificate = await managementCertificate(dut);
    const copy: Change = {
      kind: 'management-tls',
      description: "a copy of the management server's certificates",
      undo: discard,
    };
    await this.proving(() => changes.make(copy, () => this.perform(this.recipe.save)));

    const { name } = this.server;
    const wayBack: ManagementTlsStep = { do: 'management-tls', restore, certificate, server: name && serverPath(name) };
    const change: Change = {
      kind: 'management-tls',
      description: 'test certificates on the management server',
      undo: [{ ...wayBack, discard }],
    };
    // While nothing has changed, taking the way back shows that SSH and the commands work.
    await dut.memory.once('the way back runs', () =>
      this.proving(async () => {
        await carryOut(dut, { act: () => this.perform(this.recipe.restore) });
        await undoStep(dut, { ...wayBack, restore: [] });
      }),
    );
    changes.replace(copy, change);
    dut.testTls.isOnManagement = true;
    waysBack.set(dut, wayBack);
    return wayBack;
  }

  /**
   * Once a run, shows that the way back has its effect. `trial` makes a change that can also be taken back over gRPC,
   * and resolves to the function that does so.
   */
  private rehearse(wayBack: ManagementTlsStep, trial: () => Promise<() => Promise<void>>): Promise<void> {
    return this.context.dut.memory.once('the way back works', async () => {
      const takeBack = await trial();
      await this.proving(() => undoStep(this.context.dut, wayBack)).finally(takeBack);
    });
  }

  /** A failure here means that there is no way back, so the server is left alone for the rest of the run. */
  private async proving(step: () => Promise<void>): Promise<void> {
    const { memory, signal } = this.context.dut;
    try {
      await step();
    } catch (error) {
      if (!(error instanceof CannotJudge || error instanceof Superseded) || signal.aborted) throw error;
      const reason = `the management server is not used, since the way back does not work: ${error.message}`;
      memory.keep(Management, () => ({ reason: '' })).reason = reason;
      throw new NotTried(reason);
    }
  }

  private awaitServed({ der }: Certificate, identity: Identity): Promise<unknown> {
    // A server that is down meanwhile is for the way back to mend.
    return orUnreachable(this.server.awaitKnock({ identity }, ({ served }) => served?.equals(der) === true));
  }

  private async perform(steps: readonly ConfigStep[] | undefined, profile?: string): Promise<void> {
    for (const step of this.filled(steps, profile)) await performStep(this.context.dut, step);
  }

  private filled(steps: readonly ConfigStep[] = [], profile = ''): ConfigStep[] {
    return filledIn([...steps], { name: this.server.name ?? '', original: this.original, profile });
  }
}

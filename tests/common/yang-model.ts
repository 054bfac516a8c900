// What the journeys over NETCONF share.
import { deleteOverNetconf, deletionStep, readNode, type NetconfStep } from '../../harness/kit/changes.js';
import { TEST_NAMES, type Dut } from '../../harness/kit/device.js';
import {
  NotApplicable,
  NotTried,
  Unmet,
  type Checker,
  type JourneyContext,
  type Judge,
  type Requirement,
} from '../../harness/kit/journey.js';
import {
  inModule,
  orNetconfRefusal,
  Refusal,
  replyText,
  type NetconfClient,
  type Xml,
  type XmlTree,
} from '../../harness/kit/netconf.js';
import { LoginRefused } from '../../harness/kit/ssh.js';

export function uniqueName(): string {
  return TEST_NAMES.entry.next();
}

/** One module of a device. Trees are given, and data comes back, without its namespace. */
export class YangModel {
  readonly dut: Dut;
  readonly check: Checker;

  /** Skips the journey unless the device announces the module, in one of these revisions and with these features. */
  static async open(
    context: JourneyContext,
    name: string,
    revisions: readonly string[] | 'any',
    ...features: string[]
  ): Promise<YangModel> {
    const client = await context.dut.netconf.admin();
    const module = client.modules.get(name);
    if (!module) throw new NotApplicable(`the device does not announce ${name}`);
    if (revisions !== 'any' && !revisions.includes(module.revision ?? ''))
      throw new NotTried(
        `the device has ${name} in revision ${module.revision ?? 'unknown'}, and the suite knows ${revisions.join(' and ')}`,
      );
    const model = new YangModel(context, name, client);
    for (const feature of features) model.require(feature);
    return model;
  }

  private constructor(
    readonly context: JourneyContext,
    readonly name: string,
    /** The first session, which knows the device's modules. */
    private readonly client: NetconfClient,
    private readonly isOtherUser = false,
  ) {
    ({ dut: this.dut, check: this.check } = context);
  }

  get module(): ReturnType<NetconfClient['modules']['get']> {
    return this.client.modules.get(this.name);
  }

  has(feature: string, module = this.name): boolean {
    return this.client.modules.get(module)?.features.includes(feature) ?? false;
  }

  require(feature: string, module = this.name): void {
    if (!this.has(feature, module))
      throw new NotApplicable(`the device does not announce the feature ${feature} of ${module}`);
  }

  /** For a feature that is only the suite's means of trying a row, which applies without it too. */
  requireAsMeans(feature: string, module = this.name): void {
    if (!this.has(feature, module))
      throw new NotTried(`the suite has no way to try it without the feature ${feature} of ${module}`);
  }

  /** The same module as the untrusted account sees it, or the refusal of its login. */
  async asUntrusted(): Promise<YangModel | LoginRefused> {
    const { accounts, dut } = this.context;
    requireUntrusted(this.context);
    const { username, password } = await accounts.obtain('restricted');
    const { ssh } = dut.netconf;
    const connection = await ssh.retry(
      () => ssh.tryLogIn({ username, password }),
      (attempt) => !(attempt instanceof LoginRefused),
    );
    if (connection instanceof LoginRefused) return connection;
    const client = await dut.netconf.over(connection);
    // It may not be allowed to read the library.
    for (const [name, module] of this.client.modules) client.modules.set(name, module);
    return new YangModel(this.context, this.name, client, true);
  }

  async config(filter: XmlTree): Promise<Xml> {
    return (await (await this.session()).getConfig(inModule(this.name, filter))).of(this.name);
  }

  /** What `get` returns and, on a device with NMDA, the operational datastore. */
  async states(filter: XmlTree): Promise<Xml[]> {
    const client = await this.session();
    const replies = [
      await client.get(inModule(this.name, filter)),
      await client.getOperational(inModule(this.name, filter)),
    ];
    return replies.flatMap((data) => data?.of(this.name) ?? []);
  }

  /** From the first of `states` in which `pick` finds something. */
  async state(filter: XmlTree, pick: (data: Xml) => Xml[]): Promise<Xml[]> {
    return (await this.states(filter)).map(pick).find((found) => found.length > 0) ?? [];
  }

  /** Every element that any way of reading shows. A read that is denied shows none. */
  async visible(filter: XmlTree): Promise<Xml[]> {
    const client = await this.session();
    const selection = inModule(this.name, filter);
    const replies = [
      await orNetconfRefusal(client.getConfig(selection)),
      await orNetconfRefusal(client.get(selection)),
      await orNetconfRefusal(client.getOperational(selection)),
    ];
    return replies.flatMap((data) => (data instanceof Refusal ? [] : (data?.descendants() ?? [])));
  }

  /** Another module, over the same session. */
  forModule(name: string): YangModel {
    return new YangModel(this.context, name, this.client, this.isOtherUser);
  }

  async edit(tree: XmlTree): Promise<Refusal | undefined> {
    return (await this.session()).edit(inModule(this.name, tree));
  }

  /** For a baseline. No source obliges a device to take it, so its refusal skips what would follow. */
  async establish(what: string, tree: XmlTree): Promise<void> {
    const refusal = await this.edit(tree);
    if (refusal) throw new NotTried(`the device refuses ${what}: ${refusal.summary}`);
  }

  async rpc(request: XmlTree, withinMs?: number): Promise<Xml | Refusal> {
    const reply = await orNetconfRefusal((await this.session()).session.rpc(request, withinMs));
    return reply instanceof Refusal ? reply : reply.of(this.name);
  }

  /** Whether the running configuration has the node that `deletion` names. Throws a skip if that cannot be told. */
  async holds(description: string, deletion: XmlTree): Promise<boolean> {
    const node = await orNetconfRefusal(readNode(this.dut, inModule(this.name, deletion)));
    if (node instanceof Refusal)
      throw new NotTried(`${description} is not written, since it could not be read back: ${node.summary}`);
    return node !== undefined;
  }

  /** Sees that a node is not there, and journals its deletion before it is made. Resolves to a function that deletes it sooner. */
  async willMake(description: string, deletion: XmlTree): Promise<() => Promise<void>> {
    if (await this.holds(description, deletion))
      throw new NotTried(`${description} is there already, and the undo would delete it`);
    return this.willDelete(description, deletion);
  }

  /** Like `willMake`, where the caller has read the node, or nobody can. */
  willDelete(
    description: string,
    deletion: XmlTree,
    how?: Pick<NetconfStep, 'ifEmpty' | 'isWriteOnly'>,
  ): () => Promise<void> {
    const step = { ...deletionStep(inModule(this.name, deletion)), ...how };
    this.context.changes.anticipate({ kind: 'netconf-entry', description, undo: [step] });
    return () => deleteOverNetconf(this.dut, step.config);
  }

  private session(): Promise<NetconfClient> {
    return this.isOtherUser ? Promise.resolve(this.client) : this.dut.netconf.admin();
  }
}

export function requireUntrusted({ dut, accounts }: JourneyContext): void {
  if (!dut.profile.netconf.untrusted || !accounts.offers('restricted'))
    throw new NotTried(
      'no account is declared to be without NETCONF rights (profile.netconf.untrusted, accounts.restricted)',
    );
}

/** For a baseline that the device has accepted. If it is not there, that fails its own row and no other. */
export function requireListed(roundTrip: Requirement, subject: string, isListed: boolean): void {
  if (!isListed) throw new Unmet(roundTrip, { subject, expected: 'listed once accepted', actual: 'not listed' });
}

/** Refused means an rpc-error, and the offending data absent afterwards. */
export function expectRefused(check: Judge, refusal: Refusal | undefined, isStored = false): void {
  if (refusal?.isInconclusive) return check.skip(`it was ${replyText(refusal)}, which says nothing about the request`);
  const fate = isStored ? ', and stored' : refusal ? '' : ', and not stored';
  check.holds(refusal !== undefined && !isStored, 'refused, and not stored', replyText(refusal) + fate);
}

/** Whether a request is refused at all is for another row. */
export function expectTag(check: Judge, refusal: Refusal | undefined, ...tags: string[]): void {
  if (!refusal || refusal.isInconclusive) return check.skip(`it was ${replyText(refusal)}`);
  check.holds(
    refusal.tags.some((tag) => tags.includes(tag)),
    tags.join(' or '),
    refusal.summary,
  );
}

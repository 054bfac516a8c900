// A NETCONF endpoint of the suite's own. The one that it is connected through is never edited.
import type { Address } from '../../../harness/kit/device.js';
import { ConnectionError, NotTried, type JourneyContext } from '../../../harness/kit/journey.js';
import { nested, operation, type Refusal, type Xml, type XmlTree } from '../../../harness/kit/netconf.js';
import { readOffer, type Offer } from '../../../harness/kit/ssh.js';
import { uniqueName, YangModel } from '../../common/yang-model.js';
import { CRYPTO_TYPES, materialOf, pairLeaves, privateKeyOf } from '../../keystore/tools/material.js';
import { Shelf } from '../../keystore/tools/store.js';
import { algorithmValue, isDraft, KINDS, offered, openSshCommon, usable, type Kind, type Lists } from './algorithms.js';

const MODULE = 'ietf-netconf-server';
const LISTEN = ['netconf-server', 'listen'];
const ENDPOINT = [...LISTEN, 'endpoints', 'endpoint'];
const PARAMETERS = ['ssh', 'ssh-server-parameters'];

export class Endpoint {
  readonly name = uniqueName();
  readonly address: Address;
  private readonly bind: XmlTree;

  /** Only reads. Throws a skip unless the device and the testbed allow for one. */
  static async locate(context: JourneyContext): Promise<Endpoint> {
    const common = await openSshCommon(context);
    // Its revisions are all drafts, so any is tried.
    return new Endpoint(await YangModel.open(context, MODULE, 'any', 'ssh-listen'), common);
  }

  /** It does not exist on the device until `create`, and is deleted when the journey ends. */
  static async plan(context: JourneyContext, prepare?: () => Promise<void>): Promise<Endpoint> {
    const endpoint = await Endpoint.locate(context);
    const { model } = endpoint;
    const listen = (await model.config(nested(LISTEN, {}))).at(...LISTEN);
    endpoint.requireFreePort(listen);
    await prepare?.();
    // A listen container has to have an endpoint, so the first one goes with it, unless another has been added since.
    await model.willMake(
      `NETCONF endpoint ${endpoint.name}`,
      listen.exists ? endpoint.tree(operation('delete')) : nested(LISTEN, operation('delete')),
    );
    return endpoint;
  }

  /** With an ECDSA and an RSA host key, as far as the device takes them. Resolves to its offer without any lists too. */
  static async open(context: JourneyContext): Promise<{ endpoint: Endpoint; unconfigured: Offer }> {
    const hostKeys: XmlTree[] = [];
    const endpoint = await Endpoint.plan(context, async () => void hostKeys.push(...(await hostKeysFor(context))));
    endpoint.common.require('transport-params');
    let refusal: Refusal | undefined;
    for (const keys of [hostKeys, ...hostKeys.map((key) => [key])]) {
      refusal = await endpoint.create(keys);
      if (!refusal) return { endpoint, unconfigured: await endpoint.offer(() => true) };
    }
    throw new NotTried(`the device refuses the test endpoint: ${refusal?.summary ?? ''}`);
  }

  private constructor(
    readonly model: YangModel,
    readonly common: YangModel,
  ) {
    const { netconf } = model.dut.config;
    if (!netconf?.testEndpoint)
      throw new NotTried('the testbed names no free port for a test endpoint (netconf.testEndpoint)');
    const { port, address = netconf.host.includes(':') ? '::' : '0.0.0.0', reachAt = port } = netconf.testEndpoint;
    this.address = { host: netconf.host, port: reachAt };
    const bind = { 'local-address': address, 'local-port': port };
    this.bind = isDraft(common) ? bind : { 'local-bind': bind };
  }

  /** Each host key is the content of a `public-key` container. */
  create(hostKeys: readonly XmlTree[]): Promise<Refusal | undefined> {
    const identity = { 'host-key': hostKeys.map((key, index) => ({ name: `key${index + 1}`, 'public-key': key })) };
    return this.model.edit(
      this.tree({
        ssh: { 'tcp-server-parameters': this.bind, 'ssh-server-parameters': { 'server-identity': identity } },
      }),
    );
  }

  async read(): Promise<Xml> {
    return (await this.model.config(this.tree({}))).entry(ENDPOINT, this.name);
  }

  /** Replaces all lists. */
  configure(lists: Lists): Promise<Refusal | undefined> {
    const containers = KINDS.flatMap((kind) => {
      const values = lists[kind]?.map((name) => algorithmValue(this.common, kind, name));
      return values ? [[kind, { [`${kind}-alg`]: values }] as const] : [];
    });
    return this.editParameters({ ...operation('replace'), ...Object.fromEntries(containers) });
  }

  async establish(lists: Lists): Promise<void> {
    const refusal = await this.configure(lists);
    if (refusal) throw new NotTried(`the device refuses algorithms that it offers: ${refusal.summary}`);
  }

  editParameters(content: XmlTree): Promise<Refusal | undefined> {
    return this.model.edit(this.tree(nested([...PARAMETERS, 'transport-params'], content)));
  }

  async configured(): Promise<Record<Kind, string[]>> {
    const parameters = (await this.read()).at(...PARAMETERS, 'transport-params');
    const lists = KINDS.map((kind) => [
      kind,
      parameters.all(kind, `${kind}-alg`).map((value) => value.identity() ?? ''),
    ]);
    return Object.fromEntries(lists) as Record<Kind, string[]>;
  }

  /** Of new connections, until one is accepted or time is up. The server may be restarting meanwhile. */
  async offer(isAccepted: (offer: Offer) => boolean): Promise<Offer> {
    const { dut } = this.model;
    const attempt = (): Promise<Offer | ConnectionError> =>
      readOffer(this.address, dut).catch((error: unknown) => {
        if (error instanceof ConnectionError) return error;
        throw error;
      });
    const last = await dut.eventually(attempt, (offer) => !(offer instanceof ConnectionError) && isAccepted(offer));
    if (last instanceof ConnectionError) throw last;
    return last;
  }

  /** A device may hand a port that is in use to the newer endpoint. */
  private requireFreePort(listen: Xml): void {
    const { netconf, ssh } = this.model.dut.config;
    const { port, reachAt = port } = netconf?.testEndpoint ?? {};
    const isConfigured = listen
      .descendants()
      .some(({ name, content }) => name === 'local-port' && Number(content) === port);
    if (isConfigured || reachAt === netconf?.port || reachAt === ssh.port)
      throw new NotTried(`port ${port ?? ''} is in use, so there can be no test endpoint (netconf.testEndpoint)`);
  }

  private tree(content: XmlTree): XmlTree {
    return nested(ENDPOINT, { name: this.name, ...content });
  }
}

export async function requireHostKeyUpload({ dut }: JourneyContext): Promise<void> {
  if (!(await dut.netconf.admin()).modules.get(CRYPTO_TYPES)?.features.includes('cleartext-private-keys'))
    throw new NotTried('a test endpoint needs a host key, and the device does not announce cleartext-private-keys');
}

/** Inline where the device allows that, and otherwise in its keystore. */
async function hostKeysFor(context: JourneyContext): Promise<XmlTree[]> {
  await requireHostKeyUpload(context);
  const { modules } = await context.dut.netconf.admin();
  const hostKeys: XmlTree[] = [];
  for (const kind of ['ecdsa-p256', 'rsa-2048'] as const) {
    const leaves = pairLeaves(privateKeyOf((await materialOf(kind)).own.key), 'ssh');
    if (modules.get('ietf-keystore')?.features.includes('inline-definitions-supported'))
      hostKeys.push({ 'inline-definition': leaves });
    else {
      const entry = await (await Shelf.open(context, 'keys')).newEntry();
      if (!(await entry.edit(leaves))) hostKeys.push({ 'central-keystore-reference': entry.name });
    }
  }
  return hostKeys;
}

/** Up to two of each kind. With `leavingOneOut`, so few that the offer has to change. */
export function pickLists(unconfigured: Offer, leavingOneOut: boolean): Lists {
  const picks = KINDS.map((kind) => {
    const room = leavingOneOut ? Math.min(...offered(unconfigured, kind).map(({ length }) => length)) - 1 : 2;
    return [kind, usable(unconfigured, kind).slice(0, Math.max(0, Math.min(2, room)))] as const;
  });
  return Object.fromEntries(picks.filter(([, names]) => names.length > 0));
}

import { CannotJudge } from '../../support/errors.js';
import { orNetconfRefusal, Refusal } from './refusal.js';
import type { NetconfSession } from './session.js';
import { inModule, namespaceOf, Xml, type XmlTree } from './xml.js';

export interface Module {
  revision: string | undefined;
  features: string[];
  /** As the YANG library gives it. Undefined for a module that only the hello names. */
  namespaceInLibrary: string | undefined;
}

const LIBRARY = 'ietf-yang-library';
const NMDA = 'ietf-netconf-nmda';

/** Reading and editing datastores. A filter is a subtree filter, and each read resolves to the `data` element. */
export class NetconfClient {
  readonly modules = new Map<string, Module>();

  constructor(readonly session: NetconfSession) {}

  /** From the hello, and from both forms of the YANG library. */
  async discover(): Promise<void> {
    for (const uri of this.session.capabilities) {
      const query = new URLSearchParams(uri.split('?')[1]);
      const name = query.get('module');
      if (name) this.learn(name, query.get('revision') ?? undefined, query.get('features')?.split(',') ?? []);
    }
    for (const path of [['modules-state'], ['yang-library', 'module-set']]) {
      const data = await orNetconfRefusal(this.get(inModule(LIBRARY, { [path[0] ?? '']: {} })));
      if (data instanceof Refusal && data.isInconclusive) throw data;
      for (const module of data instanceof Refusal ? [] : data.of(LIBRARY).all(...path, 'module'))
        this.learn(
          module.text('name') ?? '',
          module.text('revision'),
          module.texts('feature'),
          module.text('namespace') ?? '',
          module.text('conformance-type'),
        );
    }
  }

  async get(filter: XmlTree): Promise<Xml> {
    return dataOf(await this.session.rpc({ get: { filter: { '@type': 'subtree', ...filter } } }));
  }

  async getConfig(filter: XmlTree): Promise<Xml> {
    return dataOf(
      await this.session.rpc({ 'get-config': { source: { running: {} }, filter: { '@type': 'subtree', ...filter } } }),
    );
  }

  /** Undefined on a device without NMDA. */
  async getOperational(filter: XmlTree): Promise<Xml | undefined> {
    if (!this.modules.has(NMDA)) return undefined;
    const datastore = { '@xmlns:ds': namespaceOf('ietf-datastores'), '#text': 'ds:operational' };
    return dataOf(await this.session.rpc(inModule(NMDA, { 'get-data': { datastore, 'subtree-filter': filter } })));
  }

  /** Changes running, by way of the candidate if need be. Resolves to the refusal of the edit or the commit, if any. */
  async edit(config: XmlTree, defaultOperation?: 'none'): Promise<Refusal | undefined> {
    const { session } = this;
    const isDirect = session.can('writable-running');
    if (!isDirect && !session.can('candidate'))
      throw new CannotJudge('the device has neither a writable running nor a candidate datastore');
    const target = { [isDirect ? 'running' : 'candidate']: {} };
    const errorOption = session.can('rollback-on-error') ? 'rollback-on-error' : undefined;
    // Also keeps us from committing what somebody else has left in the candidate.
    const locking = await orNetconfRefusal(this.write({ lock: { target } }));
    if (locking instanceof Refusal) {
      if (locking.tags.includes('access-denied')) return locking;
      // Only then is it certain that this session does not hold the lock.
      if (!locking.isInconclusive) session.end();
      throw new CannotJudge(`${locking.message}. Is somebody else configuring the device?`);
    }
    try {
      await this.write({
        'edit-config': { target, 'default-operation': defaultOperation, 'error-option': errorOption, config },
      });
      if (!isDirect) await this.write({ commit: {} });
      return undefined;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!isDirect) await this.tidy({ 'discard-changes': {} });
      return error;
    } finally {
      await this.tidy({ unlock: { target } });
    }
  }

  /** Without an answer nobody knows what the session holds. Its end frees its locks, and with them the candidate. */
  private async write(request: XmlTree): Promise<void> {
    try {
      await this.session.rpc(request);
    } catch (error) {
      if (!(error instanceof Refusal)) this.session.end(Object.keys(request).join());
      throw error;
    }
  }

  private async tidy(request: XmlTree): Promise<void> {
    if (this.session.isOpen) await this.session.rpc(request).catch(() => this.session.end());
  }

  private learn(
    name: string,
    revision: string | undefined,
    features: string[],
    namespaceInLibrary?: string,
    conformance?: string,
  ): void {
    const known = this.modules.get(name);
    // One revision is implemented, and others may be imported.
    if (conformance === 'import' && (known || features.length === 0)) return;
    this.modules.set(name, {
      revision: revision || known?.revision,
      features: [...features, ...(known?.features ?? [])],
      namespaceInLibrary: namespaceInLibrary ?? known?.namespaceInLibrary,
    });
  }
}

function dataOf(reply: Xml): Xml {
  return reply.children.find(({ name }) => name === 'data') ?? Xml.ABSENT;
}

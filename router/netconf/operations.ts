import type { Element } from '@xmldom/xmldom';
import { builtInRole } from '../aaa/roles.js';
import { DataError } from '../datastore/data-error.js';
import type { Datastore } from '../datastore/datastore.js';
import type { Leaf } from '../datastore/leaves.js';
import type { BranchNode, SchemaNode } from '../datastore/schema.js';
import { Subtree } from '../datastore/subtree.js';
import type { Keystore } from '../keystore/keystore.js';
import { ASYMMETRIC_KEYS, CSR_INPUT } from '../keystore/model.js';
import { ADMIN_ROLE } from '../openconfig/system.js';
import { SIXTISCH_MODULE } from '../sixtisch/model.js';
import type { NetworkKeys } from '../sixtisch/network-keys.js';
import { XmlEditor } from './editing.js';
import { GENERATION_INPUT, type KeyGeneration } from './key-generation.js';
import { IETF } from './library.js';
import { filtered, render } from './reading.js';
import type { StoreName, Stores } from './stores.js';
import { BASE, childrenOf, element, namespaceOf, textOf, YANG, type XmlNode } from './xml.js';

export interface Caller {
  session: number;
  role: string | undefined;
}

interface Parts {
  datastore: Datastore;
  stores: Stores;
  keystore: Keystore;
  generation: KeyGeneration;
  networkKeys: NetworkKeys;
}

/** Resolves to the content of the reply, or to nothing for `ok`. */
type Handler = (request: Element, caller: Caller) => XmlNode[] | Promise<XmlNode[]> | undefined;

const NMDA = namespaceOf('ietf-netconf-nmda');

export class Operations {
  readonly editor = new XmlEditor();
  writable: StoreName[] = ['running', 'candidate'];

  constructor(private readonly parts: Parts) {}

  async perform(request: Element, caller: Caller): Promise<XmlNode[] | undefined> {
    const handler = this.handlers().get(`${request.namespaceURI ?? ''} ${request.localName ?? ''}`);
    if (!handler) throw new DataError('operation-not-supported', `${request.localName ?? ''} is not implemented`);
    return handler(request, caller);
  }

  /** The effect of NACM's marks, with the administrators as the only ones whom a rule permits. */
  mayRead({ role }: Caller, { sensitivity }: SchemaNode, module: string): boolean {
    if (sensitivity === 'write-only') return false;
    return builtInRole(role ?? '') === ADMIN_ROLE || (sensitivity === undefined && module !== SIXTISCH_MODULE);
  }

  /** The input of an RPC or action, checked as configuration is. */
  inputOf(request: Element, node: BranchNode, module: string): Subtree {
    return this.parts.datastore.checkInput(node, (edit) =>
      this.editor.applyChildren(edit, request, { node, path: [], module, operation: 'merge' }),
    );
  }

  private handlers(): Map<string, Handler> {
    const { datastore, stores, generation, networkKeys } = this.parts;
    const ok =
      (effect: (request: Element, session: number) => void): Handler =>
      (request, { session }) => {
        effect(request, session);
        return undefined;
      };
    const everything = (): Leaf[] => datastore.read([], 'all', 'ietf');
    const handlers: Record<string, Handler> = {
      [`${BASE} get`]: (request, caller) => this.data(everything(), request, caller),
      [`${BASE} get-config`]: (request, caller) =>
        this.data(stores.config(storeOf(request, 'source')), request, caller),
      [`${NMDA} get-data`]: (request, caller) => {
        const name = textOf(childrenOf(request, 'datastore')[0]).trim().replace(/.*:/, '');
        return this.data(name === 'operational' ? everything() : stores.config(storeNamed(name)), request, caller);
      },
      [`${BASE} edit-config`]: ok((request, session) => this.edit(request, session)),
      [`${BASE} commit`]: ok((request, session) => {
        if (childrenOf(request).length > 0) throw new DataError('unknown-element', 'a commit cannot be confirmed');
        stores.commit(session);
      }),
      [`${BASE} discard-changes`]: ok((_request, session) => stores.discard(session)),
      [`${BASE} lock`]: ok((request, session) => stores.lock(storeOf(request, 'target'), session)),
      [`${BASE} unlock`]: ok((request, session) => stores.unlock(storeOf(request, 'target'), session)),
      [`${BASE} close-session`]: ok((_request, session) => stores.release(session)),
      [`${YANG} action`]: (request) => this.generateCsr(request),
      [`${namespaceOf(SIXTISCH_MODULE)} installNextKey`]: ok(() => networkKeys.installNextKey()),
      [`${namespaceOf('ietf-ssh-common')} generate-asymmetric-key-pair`]: async (request) => {
        const output = await generation.answer(this.inputOf(request, GENERATION_INPUT, 'ietf-ssh-common'));
        return output.map((node) => ({ ...node, namespace: namespaceOf('ietf-ssh-common') }));
      },
    };
    return new Map(Object.entries(handlers));
  }

  private data(leaves: readonly Leaf[], request: Element, caller: Caller): XmlNode[] {
    const [filter] = [...childrenOf(request, 'filter'), ...childrenOf(request, 'subtree-filter')];
    if (filter?.hasAttribute('select'))
      throw new DataError('operation-not-supported', 'there are only subtree filters');
    const all = render(IETF, new Subtree(leaves), (node, module) => this.mayRead(caller, node, module));
    return [{ ...element('data', filter ? filtered(all, [filter]) : all), namespace: request.namespaceURI ?? BASE }];
  }

  private edit(request: Element, session: number): void {
    const store = storeOf(request, 'target');
    if (!this.writable.includes(store)) throw new DataError('operation-not-supported', `${store} is not writable`);
    const [config] = childrenOf(request, 'config');
    if (!config) throw new DataError('missing-element', 'there is no config');
    if (childrenOf(request, 'test-option').length > 0)
      throw new DataError('unknown-element', 'there is no test-option');
    const operation = textOf(childrenOf(request, 'default-operation')[0]).trim() || 'merge';
    if (!['merge', 'replace', 'none'].includes(operation))
      throw new DataError('invalid-value', 'default-operation is not known');
    this.parts.stores.edit(store, session, (edit) => {
      if (operation === 'replace') edit.delete([]);
      this.editor.applyChildren(edit, config, { node: IETF, path: [], module: '', operation });
    });
  }

  private generateCsr(action: Element): XmlNode[] {
    const key = ASYMMETRIC_KEYS.reduce<Element | undefined>(
      (parent, name) => parent && childrenOf(parent, name)[0],
      action,
    );
    const [request] = key ? childrenOf(key, 'generate-csr') : [];
    if (!key || !request) throw new DataError('operation-not-supported', 'the only action is generate-csr');
    const info = this.inputOf(request, CSR_INPUT, 'ietf-keystore').bytes('csr-info') ?? Buffer.alloc(0);
    const csr = this.parts.keystore.generateCsr(textOf(childrenOf(key, 'name')[0]), info);
    return [{ ...element('p10-csr', csr.toString('base64')), namespace: namespaceOf('ietf-keystore') }];
  }
}

function storeOf(request: Element, parameter: 'source' | 'target'): StoreName {
  return storeNamed(childrenOf(request, parameter).flatMap((choice) => childrenOf(choice))[0]?.localName);
}

function storeNamed(name: string | null | undefined): StoreName {
  if (name === 'running' || name === 'candidate') return name;
  throw new DataError(name ? 'invalid-value' : 'missing-element', 'the datastore must be running or candidate');
}

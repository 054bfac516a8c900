import { NotTried, skipping, type JourneyContext, type Requirement } from '../../../harness/kit/journey.js';
import { nested, operation, type Refusal, type Xml, type XmlTree } from '../../../harness/kit/netconf.js';
import { requireListed, uniqueName, YangModel } from '../../common/yang-model.js';
import { keystore } from '../requirements.js';
import {
  certificateEntry,
  CRYPTO_TYPES,
  materialOf,
  pairLeaves,
  privateKeyOf,
  RFC_REVISION,
  type Material,
} from './material.js';

const LISTS = {
  keys: ['ietf-keystore', 'keystore', 'asymmetric-keys', 'asymmetric-key'],
  symmetricKeys: ['ietf-keystore', 'keystore', 'symmetric-keys', 'symmetric-key'],
  certificateBags: ['ietf-truststore', 'truststore', 'certificate-bags', 'certificate-bag'],
  keyBags: ['ietf-truststore', 'truststore', 'public-key-bags', 'public-key-bag'],
} as const;
const FEATURES = {
  keys: 'asymmetric-keys',
  symmetricKeys: 'symmetric-keys',
  certificateBags: 'certificates',
  keyBags: 'public-keys',
};

/** One list of the keystore or the truststore. */
export class Shelf {
  /** Skips the journey if the device lacks it. */
  static async open(context: JourneyContext, list: keyof typeof LISTS): Promise<Shelf> {
    const [module, ...path] = LISTS[list];
    const model = await YangModel.open(context, module, RFC_REVISION, `central-${path[0]}-supported`, FEATURES[list]);
    return new Shelf(model, path);
  }

  constructor(
    readonly model: YangModel,
    readonly path: readonly string[],
  ) {}

  /** An entry that does not exist yet, and is deleted when the journey ends. */
  async newEntry(): Promise<Entry> {
    const name = uniqueName();
    const deletion = nested(this.path, { name, ...operation('delete') });
    return new Entry(this, name, await this.model.willMake(`${this.path.at(-1) ?? ''} ${name}`, deletion));
  }

  /** Writes a new entry, sees whether it was stored, and deletes it again. */
  async offer(
    content: XmlTree,
    by = this.model,
  ): Promise<{ refusal: Refusal | undefined; stored: Xml; isApplied: boolean }> {
    const entry = await this.newEntry();
    const refusal = await by.edit(entry.tree(content));
    const stored = await entry.read();
    const states = stored.exists ? await this.model.states(entry.tree({})) : [];
    if (stored.exists) await entry.remove();
    // The last of them is the operational datastore, where the device has one.
    return { refusal, stored, isApplied: states.at(-1)?.entry(this.path, entry.name).exists ?? false };
  }
}

export class Entry {
  constructor(
    private readonly shelf: Shelf,
    readonly name: string,
    readonly remove: () => Promise<void>,
  ) {}

  tree(content: XmlTree): XmlTree {
    return nested(this.shelf.path, { name: this.name, ...content });
  }

  edit(content: XmlTree): Promise<Refusal | undefined> {
    return this.shelf.model.edit(this.tree(content));
  }

  async establish(content: XmlTree): Promise<void> {
    await this.shelf.model.establish(this.description, this.tree(content));
    await this.requireListed();
  }

  async requireListed(): Promise<void> {
    requireListed(keystore.store.roundTrip, this.description, (await this.read()).exists);
  }

  async read(): Promise<Xml> {
    return (await this.shelf.model.config(this.tree({}))).entry(this.shelf.path, this.name);
  }

  private get description(): string {
    return `a well-formed ${this.shelf.path.at(-1) ?? ''}`;
  }
}

export interface Baseline extends Material {
  keys: Shelf;
  entry: Entry;
  /** Without the certificate. */
  leaves: XmlTree;
}

export const CERTIFICATE = 'own';

export async function openForCleartext(context: JourneyContext): Promise<Shelf> {
  const keys = await Shelf.open(context, 'keys');
  keys.model.require('cleartext-private-keys', CRYPTO_TYPES);
  return keys;
}

export const NO_HIDDEN_KEY = 'the device shows no hidden key';

export async function hiddenKeysIn({ model }: Shelf): Promise<Xml[]> {
  const entries = await model.visible({ keystore: {} });
  return entries.filter(({ children }) => children.some(({ name }) => /^hidden-\w+-key$/.test(name)));
}

export async function openForRequests(context: JourneyContext): Promise<YangModel> {
  const { model } = await Shelf.open(context, 'keys');
  for (const feature of ['csr-generation', 'p10-csr-format']) model.require(feature, CRYPTO_TYPES);
  return model;
}

/** Stores a key with its certificate. Skips the journey if the device takes neither P-256 nor RSA. */
export async function storeBaseline(context: JourneyContext): Promise<Baseline> {
  const keys = await openForCleartext(context);
  let last = '';
  for (const kind of ['ecdsa-p256', 'rsa-2048'] as const) {
    const material = await materialOf(kind);
    const leaves = pairLeaves(privateKeyOf(material.own.key));
    context.dut.secrets.add((leaves['cleartext-private-key'] as Buffer).toString('base64'));
    const entry = await keys.newEntry();
    const refusal = await entry.edit({
      ...leaves,
      certificates: { certificate: certificateEntry(CERTIFICATE, material.own) },
    });
    if (!refusal) {
      await entry.requireListed();
      return { ...material, keys, entry, leaves };
    }
    last = refusal.summary;
  }
  throw new NotTried(`the device takes neither a P-256 nor an RSA key with its certificate: ${last}`);
}

/** Runs the part of a journey that is about the keystore. A device may have only the truststore, which then needs material too. */
export async function withBaseline(
  context: JourneyContext,
  rows: readonly Requirement[],
  part: (baseline: Baseline) => Promise<void>,
): Promise<Material> {
  const baseline = await skipping(context.check, rows, async () => {
    const stored = await storeBaseline(context);
    await part(stored);
    return stored;
  });
  return baseline ?? materialOf('ecdsa-p256');
}

// Client certificates that differ from a trusted one in one respect. The sections are those of RFC 5280.
import { issue, newRoot, type Contents, type Identity, type TlsKey } from '../../../harness/kit/certificates.js';
import { newClient, newIntermediate, sending, type Family } from '../tools/fixtures.js';

export interface Makings {
  /** Its root is in the bundle. */
  home: Family;
  /** Its root is not. */
  stranger: Family;
  /** In days: far enough from now for the device's clock and ours to agree on which side a date is. */
  margin: number;
}

export type ClientCases = Record<string, (makings: Makings) => Promise<Identity>>;

type Issuer = Pick<Identity, 'key' | 'subject'>;

const expired = ({ margin }: Makings): Partial<Contents> => ({ validity: [-30, -margin] });
const early = ({ margin }: Makings): Partial<Contents> => ({ validity: [margin, 30] });

/** Claims the name and the key identifier of the trusted root, but signs with another key. */
function forger({ home: { root }, stranger }: Makings): Issuer {
  const key: TlsKey = { ...root.key, pair: { ...root.key.pair, privateKey: stranger.root.key.pair.privateKey } };
  return { subject: root.subject, key };
}

/** A root with the name of the trusted one, and another key. */
export function namesakeOf({ root }: Family, key: TlsKey): Promise<Identity> {
  return newRoot(key, { commonName: root.subject.replace('CN=', '') });
}

/** A client at the end of a path of intermediates, which it sends along. */
async function below(root: Issuer, ...path: Partial<Contents>[]): Promise<Identity> {
  const sent: Identity[] = [];
  for (const changes of path) sent.unshift(await newIntermediate(sent[0] ?? root, sent.length + 1, changes));
  return sending(await newClient(sent[0] ?? root), ...sent);
}

/** Go's crypto/tls and OpenSSL both refuse each of these. */
export const INVALID_CLIENTS: ClientCases = {
  'issued by a root outside the bundle, which it sends along': ({ stranger }) =>
    Promise.resolve(sending(stranger.clients[0], stranger.root)),
  // 6.1.3 (a): signature and validity
  expired: (makings) => newClient(makings.home.root, expired(makings)),
  'not yet valid': (makings) => newClient(makings.home.root, early(makings)),
  "forged under the trusted root's name and key identifier": (makings) => newClient(forger(makings)),
  'issued by a namesake of the trusted root, which it sends along': async ({ home, stranger }) => {
    const namesake = await namesakeOf(home, stranger.root.key);
    return sending(await newClient(namesake), namesake);
  },
  "self-signed under the trusted root's name": ({ home: { root, clients } }) =>
    newClient({ subject: root.subject, key: clients[0].key }, { commonName: root.subject.replace('CN=', '') }),
  "self-signed, and followed by a trusted client's certificate and its root": async ({ home, stranger }) => {
    const [{ key }, commonName] = [stranger.root, 'client 1'];
    const own = await issue({ subject: `CN=${commonName}`, key }, key, { usage: 'client', commonName });
    return sending(own, home.clients[0], home.root);
  },
  // 4.2.1.12 and 4.2
  'only for servers': ({ home }) => newClient(home.root, { purposes: ['serverAuth'] }),
  'with an unknown critical extension': ({ home }) => newClient(home.root, { unknownExtension: 'critical' }),
  // 6.1.3 (a), for an intermediate
  'below an expired intermediate': (makings) => below(makings.home.root, expired(makings)),
  'below an intermediate that is not yet valid': (makings) => below(makings.home.root, early(makings)),
  'below a forged intermediate': (makings) => below(forger(makings), {}),
  // 6.1.4 (k) to (n)
  "issued by a trusted client's certificate": ({ home }) => below(home.root, { usage: 'client' }),
  'below an issuer with CA:FALSE': ({ home }) => below(home.root, { isCa: false }),
  'below an intermediate without keyCertSign': ({ home }) =>
    below(home.root, { keyUsages: ['digitalSignature', 'cRLSign'] }),
  'below two intermediates, where the upper allows none below it': ({ home }) =>
    below(home.root, { pathLength: 0 }, {}),
  'below three intermediates, where the uppermost allows one below it': ({ home }) =>
    below(home.root, { pathLength: 1 }, {}, {}),
};

/** OpenSSL refuses these, and Go's crypto/tls does not look. */
export const CLIENTS_WITHOUT_SIGNING: ClientCases = {
  'whose key usage is only cRLSign': ({ home }) => newClient(home.root, { keyUsages: ['cRLSign'] }),
};

/** Both admit each of these. */
export const UNUSUAL_CLIENTS: ClientCases = {
  'below an intermediate that it sends, and that allows none below it': ({ home }) =>
    below(home.root, { pathLength: 0 }),
  'below two intermediates that it sends, as many as the upper allows': ({ home }) =>
    below(home.root, { pathLength: 1 }, {}),
  'that sends its root along': ({ home }) => Promise.resolve(sending(home.clients[0], home.root)),
  'valid only since a short while, and only for a short while': ({ home, margin }) =>
    newClient(home.root, { validity: [-margin, margin] }),
  'for servers and for clients': ({ home }) => newClient(home.root, { purposes: ['serverAuth', 'clientAuth'] }),
  'without key usage and extended key usage': ({ home }) => newClient(home.root, { keyUsages: [], purposes: [] }),
  'whose extended key usage and alternative name are critical': ({ home }) =>
    newClient(home.root, { hasCriticalPurposesAndNames: true }),
  'with an unknown extension that is not critical': ({ home }) =>
    newClient(home.root, { unknownExtension: 'not critical' }),
};

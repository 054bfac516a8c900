import { createHmac } from 'node:crypto';
import { matchesPattern } from '../support/patterns.js';

/** The keys and CAs that an OpenSSH known_hosts file gives for one host, as public key lines. */
export function knownKeys(text: string, host: string, port: number): { hostKeys: string[]; hostCas: string[] } {
  const name = (port === 22 ? host : `[${host}]:${port}`).toLowerCase();
  const entries = text.split('\n').flatMap((line) => {
    const [, marker = '', hosts = '', type, word] = /^\s*(?:(@\S+)\s+)?([^#\s]\S*)\s+(\S+)\s+(\S+)/.exec(line) ?? [];
    return word && namesHost(hosts, name) ? [{ marker, key: `${type ?? ''} ${word}` }] : [];
  });
  const marked = (wanted: string): string[] => entries.filter(({ marker }) => marker === wanted).map(({ key }) => key);
  const isNotRevoked = (key: string): boolean => !marked('@revoked').includes(key);
  return { hostKeys: marked('').filter(isNotRevoked), hostCas: marked('@cert-authority').filter(isNotRevoked) };
}

function namesHost(hosts: string, name: string): boolean {
  const [, salt, hash] = /^\|1\|(.+)\|(.+)$/.exec(hosts) ?? [];
  if (salt) return createHmac('sha1', Buffer.from(salt, 'base64')).update(name).digest('base64') === hash;
  const matching = hosts.split(',').filter((pattern) => matchesPattern(pattern.replace(/^!/, ''), name));
  return matching.length > 0 && !matching.some((pattern) => pattern.startsWith('!'));
}

// A binding's Options, and upstream's way of merging them.
import { isIPv6 } from 'node:net';
import { literal } from '../common/importer.js';
import type { TextMessage } from '../common/message.js';
import { TextFormatError } from '../common/text-format.js';

export type Warn = (line: number, text: string) => void;

const TEXTS = ['target', 'username', 'password', 'trust_bundle_file', 'cert_file', 'key_file'] as const;
const FLAGS = ['insecure', 'skip_verify', 'mutual_tls'] as const;

export type Options = Partial<Record<(typeof TEXTS)[number], string> & Record<(typeof FLAGS)[number], boolean>> & {
  timeout?: number;
  /** Of the last block. */
  line: number;
  passwordLine?: number;
};

/** Later blocks win. It is a proto3 merge, so false, 0 and "" override nothing. */
export function mergedOptions(blocks: readonly (TextMessage | undefined)[], warn: Warn): Options {
  const options: Options = { line: 1 };
  for (const block of blocks.filter((candidate) => candidate !== undefined)) {
    options.line = block.line;
    options.timeout = block.integer('timeout') ?? options.timeout;
    for (const name of TEXTS) options[name] = block.text(name) ?? options[name];
    if (block.text('password')) options.passwordLine = block.lineOf('password');
    for (const name of FLAGS) {
      const value = block.flag(name);
      if (value === false && options[name])
        warn(
          block.lineOf(name),
          `"${name}: false" does not override the earlier true, upstream or here. Check the result`,
        );
      options[name] ||= value;
    }
  }
  return options;
}

export function addressOf({ target, line }: Options, name: string, usualPort: number): { host: string; port: number } {
  const address = (target ?? name).replace(/^(dns|passthrough):\/\/\//, '');
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]*))(?::(\d+))?$/.exec(address) ?? [];
  const host = isIPv6(address) ? address : (bracketed ?? plain);
  if (!host || !(isIPv6(host) || /^[\w.-]+$/.test(host)) || Number(port ?? 1) < 1 || Number(port ?? 1) > 65_535)
    throw new TextFormatError(line, 'a service has no address. Give it a target of the form host:port');
  return { host, port: Number(port ?? usualPort) };
}

/** `insecure` goes first, then `skip_verify`, then `mutual_tls`. */
export function tlsOf(options: Options, warn: Warn): boolean | object {
  const { insecure, skip_verify, mutual_tls, trust_bundle_file: ca, cert_file: cert, key_file: key, line } = options;
  if ((mutual_tls ?? ca ?? cert ?? key) && (insecure || skip_verify || !mutual_tls))
    warn(
      line,
      'certificate files are dropped: upstream uses them only with mutual_tls, and without insecure and skip_verify',
    );
  if (insecure) return false;
  if (skip_verify) return { verify: false };
  if (!mutual_tls) return true;
  if (!ca || !cert || !key)
    throw new TextFormatError(line, 'mutual_tls needs trust_bundle_file, cert_file and key_file');
  return { ca: literal(ca), cert: literal(cert), key: literal(key) };
}

import type { Address } from '../../support/address.js';
import type { Memory } from '../../support/memory.js';

/** Something that a testbed says about an endpoint. */
export type Claim = string;

type Endpoint = Address & { tls: unknown; login: unknown };

export const claims = {
  port: ({ host, port }: Address): Claim => JSON.stringify(['port', host, port]),
  hostKey: ({ host, port }: Address): Claim => JSON.stringify(['host key', host, port]),
  transport: ({ host, port, tls }: Endpoint): Claim => JSON.stringify(['transport', host, port, tls]),
  login: ({ host, port, tls, login }: Endpoint): Claim => JSON.stringify(['login', host, port, tls, login]),
};

/**
 * The testbed's claims that this run has not seen to be true. Only they can be mistaken, so only a failure of one of
 * them comes with advice: not that of a throwaway account, a test certificate, or a device that has answered before.
 */
export function doubtsOf({ memory }: { memory: Memory }): Set<Claim> {
  return memory.keep(claims, () => new Set<Claim>());
}

export function advised(cause: string, advice: string | undefined, isInDoubt: boolean): string {
  return isInDoubt && advice ? `${cause}. ${advice}` : cause;
}

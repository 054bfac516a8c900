import { objection } from '../ssh-keys/key-options.js';
import { wrap, type Modification } from './wrap.js';

/** EXPIRY_TIME is held against a time that is this far ahead of UTC. */
export function shiftsExpiry(seconds: bigint): Modification {
  return ({ ssh, clock }) =>
    wrap(ssh.login.keys, 'applyOptions', (apply, options, offer) => {
      const refusal = objection(options, { address: offer.address, now: clock.seconds() + seconds });
      const others = options.filter(({ name }) => name !== 'expiry-time');
      return refusal ? { refusal } : apply(others, offer);
    });
}

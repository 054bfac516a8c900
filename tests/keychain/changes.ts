import type { Declaration } from '../../harness/kit/journey.js';

export default [{ makes: ['keychain'], journeys: ['Keychain-*'] }] satisfies Declaration[];

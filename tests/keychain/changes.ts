import type { Declaration } from '../../harness/journey/declared-changes.js';

export default [{ makes: ['keychain'], journeys: ['Keychain-*'] }] satisfies Declaration[];

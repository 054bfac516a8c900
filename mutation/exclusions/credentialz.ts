import type { Exclusions } from './exclusion.js';

export const CREDENTIALZ: Exclusions = {};

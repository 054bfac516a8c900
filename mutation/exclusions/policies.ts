import type { Exclusions } from './exclusion.js';

export const POLICIES: Exclusions = {};

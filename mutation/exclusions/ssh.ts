import type { Exclusions } from './exclusion.js';

export const SSH: Exclusions = {};

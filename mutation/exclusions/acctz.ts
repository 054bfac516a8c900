import type { Exclusions } from './exclusion.js';

export const ACCTZ: Exclusions = {};

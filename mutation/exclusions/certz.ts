import type { Exclusions } from './exclusion.js';

export const CERTZ: Exclusions = {};

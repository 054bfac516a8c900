// The mutants that are left out of the figure.
import { ACCTZ } from './acctz.js';
import { CERTZ } from './certz.js';
import { CREDENTIALZ } from './credentialz.js';
import { POLICIES } from './policies.js';
import { SSH } from './ssh.js';
import type { Exclusions } from './exclusion.js';

export const EXCLUSIONS: Exclusions = { ...ACCTZ, ...POLICIES, ...CERTZ, ...CREDENTIALZ, ...SSH };

import { CREDENTIALZ_ACCOUNTS } from './credentialz-accounts.js';
import { CREDENTIALZ_HOST } from './credentialz-host.js';
import type { Exclusions } from './exclusion.js';

export const CREDENTIALZ: Exclusions = { ...CREDENTIALZ_ACCOUNTS, ...CREDENTIALZ_HOST };

import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const manifestPath = createRequire(import.meta.url).resolve('gnsi-conformance/package.json');

export const { name: PACKAGE_NAME, version: PACKAGE_VERSION } = createRequire(import.meta.url)(manifestPath) as {
  name: string;
  version: string;
};

export const PACKAGE_ROOT = dirname(manifestPath);
/** Where the compiled code is. */
export const DIST_ROOT = join(PACKAGE_ROOT, 'dist');
/** False where vitest runs the sources of a checkout. */
export const IS_BUILT = !import.meta.url.endsWith('.ts');

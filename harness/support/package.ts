import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const manifestPath = createRequire(import.meta.url).resolve('gnsi-conformance/package.json');
const thisFile = fileURLToPath(import.meta.url);

export const { name: PACKAGE_NAME, version: PACKAGE_VERSION } = createRequire(import.meta.url)(manifestPath) as {
  name: string;
  version: string;
};

/** Where the compiled code is. */
export const DIST_ROOT = join(dirname(manifestPath), 'dist');

/** Where the running code is: the compiled code, or the sources when vitest runs them in a checkout. */
export const CODE_ROOT = join(dirname(thisFile), '..', '..');
export const CODE_EXTENSION = extname(thisFile);

import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DIST_ROOT, PACKAGE_ROOT } from '../harness/support/package.js';

/** The path of a build's command line. */
export type Build = string;

const MAIN = join('harness', 'cli', 'main.js');

export const THIS_BUILD: Build = join(DIST_ROOT, MAIN);

/** Takes a commit of this repository out into the folder, and builds it there. */
export function buildOf(commit: string, scratch: string): Build {
  const [archive, folder] = [join(scratch, 'commit.tar'), join(scratch, 'commit')];
  mkdirSync(folder);
  execFileSync('git', ['archive', '--output', archive, '--end-of-options', commit], { cwd: PACKAGE_ROOT });
  execFileSync('tar', ['-xf', archive], { cwd: folder });
  execFileSync('npm', ['run', '--silent', 'setup'], { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });
  return join(folder, 'dist', MAIN);
}

// Passwords that are almost right, and passwords that a device may mangle. Each is made from an ordinary one.
import { crypt } from '../../../harness/kit/ssh.js';

type Edit = (password: string) => string;

/** As Credentialz-1 has it: 32 characters, among them a space and each of its symbols. */
export const planPassword: Edit = (password) => `${password.slice(0, 5)}!@#$%^&*() {}[]\\|:;'"${password.slice(-6)}`;

export const lastChanged: Edit = (password) => password.slice(0, -1) + (password.endsWith('x') ? 'y' : 'x');

const caseSwapped: Edit = (password) =>
  password.replace(/[a-z]/gi, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));

/** `isSshOnly`: a terminal may drop the difference before the device compares. */
export const NEAR_MISSES: { name: string; edit: Edit; isSshOnly?: true }[] = [
  { name: 'an empty password', edit: () => '' },
  { name: 'the password without its last character', edit: (password) => password.slice(0, -1) },
  { name: 'the password with another last character', edit: lastChanged },
  { name: 'the password and one more character', edit: (password) => `${password}x` },
  { name: 'the password in the other case', edit: caseSwapped },
  { name: 'the password and a space', edit: (password) => `${password} `, isSshOnly: true },
  { name: 'the password, padded to 1100 characters', edit: (password) => password.padEnd(1100, 'x'), isSshOnly: true },
];

/** A device may reject each. If it does not, the password has to work, and its near miss must not. */
export const ODD_PASSWORDS: { name: string; make: Edit; miss: string; makeMiss: Edit }[] = [
  {
    name: 'a password of 100 characters',
    make: (password) => password.repeat(4).slice(0, 100),
    miss: 'with another last character',
    makeMiss: (password) => lastChanged(password.repeat(4).slice(0, 100)),
  },
  {
    name: 'a password with a letter beyond ASCII',
    make: (password) => `é${password}`,
    miss: 'with another such letter',
    makeMiss: (password) => `ü${password}`,
  },
  {
    name: 'a plaintext password that looks like a hash',
    make: (password) => crypt('$1$', password),
    miss: 'taken for a hash',
    makeMiss: (password) => password,
  },
];

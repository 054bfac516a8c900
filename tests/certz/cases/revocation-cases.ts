// The clients of three CAs, and which of them two successive CRL bundles revoke. All have the same names and key.
export type Ca = 'first' | 'middle' | 'last';

export type CrlBundle = 'earlier' | 'later';

export interface RevocationCase {
  name: string;
  ca: Ca;
  serialNumber: string;
  revokedBy: CrlBundle[];
}

const SERIAL = '4a5b6c7d8e9f00112233445566778899';

export const REVOCATION_CASES: RevocationCase[] = [
  { name: 'the one entry of the first CRL', ca: 'first', serialNumber: '41', revokedBy: ['earlier'] },
  {
    name: 'the first entry of the middle CRL',
    ca: 'middle',
    serialNumber: `7f${'ff'.repeat(19)}`,
    revokedBy: ['earlier'],
  },
  { name: 'the middle entry of the middle CRL', ca: 'middle', serialNumber: SERIAL, revokedBy: ['earlier', 'later'] },
  { name: 'the last entry of the middle CRL', ca: 'middle', serialNumber: '01', revokedBy: ['earlier'] },
  { name: 'the one entry of the last CRL', ca: 'last', serialNumber: '43', revokedBy: ['earlier', 'later'] },

  {
    name: 'a serial one above a revoked one',
    ca: 'middle',
    serialNumber: SERIAL.replace(/99$/, '9a'),
    revokedBy: ['later'],
  },
  {
    name: 'a serial that differs in its first byte',
    ca: 'middle',
    serialNumber: SERIAL.replace(/^4a/, '4b'),
    revokedBy: [],
  },
  { name: 'a serial that a revoked one begins with', ca: 'middle', serialNumber: SERIAL.slice(0, 16), revokedBy: [] },
  { name: 'a serial that only another CA has revoked', ca: 'last', serialNumber: SERIAL, revokedBy: [] },
];

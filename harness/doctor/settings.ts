import type { DutConfig } from '../testbed/dut-config.js';
import { note, type Diagnosis } from './diagnosis.js';

/** What the testbed and the profile leave open, and which rows that costs. None of it was seen on the device, so none has a remedy. */
export function examineSettings({ profile, accounts, addressTranslation }: DutConfig): Diagnosis[] {
  const { cli, limits, certz, shell, escalation, remedies } = profile;
  const hasRestricted = Boolean(accounts.restricted ?? profile.accounts.restricted);
  const notes: (Diagnosis | false)[] = [
    !profile.accounts.admin &&
      note(
        'profile',
        `cannot make accounts (accounts.admin), so what needs a ${accounts.admin ? 'new' : 'test'} account is skipped`,
      ),
    !hasRestricted && note('profile', 'has no restricted account (accounts.restricted), so denials are skipped'),
    hasRestricted &&
      !cli.denial &&
      note('profile', 'does not know the text of a denial (cli.denial), so denied commands are skipped'),
    hasRestricted &&
      !(accounts.restricted && cli.denial) &&
      remedies.roles !== undefined &&
      note('roles', 'have to be enforced, or denials are skipped. That was not tried'),
    certz.servers.length === 0 &&
      note(
        'profile',
        `has no spare gRPC server (certz.servers), so test certificates ${certz.management ? 'have to go on the management server' : 'can go nowhere (certz.management)'}`,
      ),
    certz.servers.length > 0 &&
      remedies.spareServer !== undefined &&
      note('spare server', `has to be reachable on port ${certz.servers[0]?.port}. That was not tried`),
    !shell && note('profile', 'declares no accounted shell (shell), so none is tried'),
    !escalation && note('profile', 'declares no privilege escalation (escalation), so ACCTZ-9.1 is skipped'),
    addressTranslation === true &&
      note('addresses', 'are translated on the way, so the rows about sockets are skipped'),
    limits.rpcsPerMinute !== false &&
      limits.rpcsPerMinute > 0 &&
      note(
        'limits',
        `keep the suite to ${limits.rpcsPerMinute} RPCs a minute. Raise the device's, and profile.limits.rpcsPerMinute`,
      ),
  ];
  return notes.filter((diagnosis) => diagnosis !== false);
}

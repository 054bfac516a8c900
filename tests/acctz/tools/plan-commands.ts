// The profile's commands and requests on each command service. What the profile or the testbed lacks is left out.
import type { Activity } from './activity.js';
import { sshExec, sshSession } from './command-sessions.js';
import { netconfVisit } from './netconf-visits.js';
import type { Actor } from './users.js';
import { webVisit } from './web-visits.js';

export async function runPermittedCommands(activity: Activity, admin: Actor): Promise<void> {
  const { dut } = activity;
  const { cli, shell } = dut.profile;
  await activity.visit(() =>
    sshSession(dut, admin, {
      label: 'SSH session of the admin account',
      expect: 'permitted',
      cli: cli.permitted,
      shell: shell ? shell.permitted : [],
    }),
  );
}

export async function runAbbreviatedCommands(activity: Activity, admin: Actor): Promise<void> {
  const { dut } = activity;
  const { abbreviated } = dut.profile.cli;
  if (abbreviated.length === 0) return;
  await activity.visit(() =>
    sshSession(dut, admin, { label: 'SSH session with abbreviations', expect: 'permitted', cli: abbreviated }),
  );
}

export async function runDeniedCommands(activity: Activity, restricted: Actor): Promise<void> {
  const { dut } = activity;
  const { cli, shell } = dut.profile;
  await activity.visit(() =>
    sshSession(dut, restricted, {
      label: 'SSH session of the restricted account',
      expect: 'denied',
      cli: cli.denied,
      shell: shell ? shell.denied : [],
    }),
  );
}

export async function runExecCommand(activity: Activity, admin: Actor): Promise<void> {
  const { dut } = activity;
  const line = dut.profile.cli.permitted.at(-1);
  if (dut.profile.accounting.exec && line) await activity.visit(() => sshExec(dut, admin, line));
}

export async function sendNetconfRequests(activity: Activity, admin: Actor, restricted?: Actor): Promise<void> {
  const { dut } = activity;
  if (!dut.profile.accounting.netconf || !dut.config.netconf) return;
  await activity.visit(() => netconfVisit(dut, admin, 'permitted'));
  if (restricted) await activity.visit(() => netconfVisit(dut, restricted, 'denied'));
}

export async function sendWebRequests(activity: Activity, admin: Actor, restricted?: Actor): Promise<void> {
  const { dut } = activity;
  const { https } = dut.config;
  if (!https) return;
  for (const request of dut.profile.web) {
    if (admin.password) await activity.visit(() => webVisit(dut, https, admin, request, 'permitted'));
    if (restricted) await activity.visit(() => webVisit(dut, https, restricted, request, 'denied'));
  }
}

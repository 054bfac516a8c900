// Changes to the device as a whole.
import { escapeKey } from '../../clients/gnmi/path.js';
import type { DutConfig } from '../../testbed/dut-config.js';
import type { Description, Descriptions } from './model.js';
import { listedSteps, sent } from './steps.js';

export function deviceChanges({
  profile,
}: DutConfig): Descriptions<'run-mark' | 'description' | 'history' | 'reboot' | 'saved-config' | 'own'> {
  const account = profile.accounts.restricted || profile.accounts.admin || undefined;
  const ports = profile.interfaces.length > 0 ? profile.interfaces.slice(0, 2).map(escapeKey) : ['{first}', '{second}'];
  const descriptions = ports.map((name) => `/interfaces/interface[name=${name}]/config/description = {test text}`);
  return {
    'run-mark': {
      title: 'A mark that the device is taken',
      does: 'For the length of the run, adds an empty SSL profile named gnsirun + 14 hex digits. Failing that, makes an account of that name, whose password nobody knows.',
      steps: [...sent('certz', 'AddProfile {mark}'), ...listedSteps(account?.create, { username: '{mark}' })],
      noticedBy: 'Other runs, which stop.',
      undo: 'Removed when the run ends. The mark of an earlier run of this machine that is over is removed too.',
      undoSteps: [...sent('certz', 'DeleteProfile {mark}'), ...listedSteps(account?.remove, { username: '{mark}' })],
    },
    description: {
      title: 'Interface descriptions',
      does: 'Writes texts that start with "gnsi-test:" to the descriptions of two interfaces (profile.interfaces, or else the first two). A pathz journey may also delete those descriptions, and write a description or the host name with the value that it has.',
      steps: [...sent('gNMI Set', ...descriptions), ...sent('CLI', ...profile.cli.describe)],
      noticedBy: 'Whatever reads those descriptions meanwhile.',
      undo: 'The value that was read first is put back.',
    },
    history: {
      title: 'Flushing the accounting history',
      does: `Makes up to ${profile.accounting.maxEvents} harmless RPCs, until the history has discarded all that it held.`,
      noticedBy: 'Each collector gets those records, and one that is behind loses the older ones.',
      undo: 'The discarded records cannot be brought back.',
      isLasting: true,
    },
    reboot: {
      title: 'Reboots',
      does: 'Reboots the device, once in each of these journeys.',
      steps: sent('gNOI', 'System.Reboot, method COLD'),
      noticedBy: 'Everybody: traffic and all sessions stop until the device is back.',
      undo: 'Whatever the device has not saved is lost.',
      isLasting: true,
    },
    'saved-config': {
      title: 'Saving the configuration',
      does: "Before each reboot, saves the running configuration, with the test settings and anybody's unsaved changes.",
      steps: listedSteps(profile.saveConfig),
      noticedBy: 'Whoever relies on the saved configuration.',
      undo: 'It is saved again once the test settings are gone. What was saved before the run is not brought back.',
      isLasting: true,
    },
    own: {
      title: 'Undeclared changes',
      does: "These journeys are the testbed's own (journeyFiles), and do not say what they change. Read their code.",
      noticedBy: 'Not known.',
      undo: 'What they change through change() is undone as they specify. Anything else stays.',
      isLasting: true,
    },
  };
}

/** `words` are what a user's own journeys declare. */
export function declaredOwnChanges(words: Description['steps']): Description {
  return {
    title: "Changes of the testbed's own journeys",
    does: 'These journeys (journeyFiles) declare the following, which the suite cannot check.',
    steps: words,
    noticedBy: 'As they declare.',
    undo: 'What they change through change() is undone as they specify.',
  };
}

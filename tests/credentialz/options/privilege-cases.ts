// The options that decide what a login may do.
import { FORWARD_TO, LISTEN_ON } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import { only, type OptionCase } from './option-case.js';

const { noPty, noForwarding, permitOpen, permitListen, command } = credentialz.options;

export const NO_PTY: OptionCase = {
  row: noPty,
  options: [['NO_PTY']],
  effect: only('local forwarding', 'remote forwarding', 'agent forwarding', 'X11 forwarding'),
};

export const RESTRICT: OptionCase = { row: noPty, options: [['RESTRICT']], effect: only() };

export const RESTRICT_CASES: OptionCase[] = [
  NO_PTY,
  RESTRICT,
  { row: noPty, options: [['RESTRICT'], ['PTY']], effect: only('pty') },
  { row: noPty, options: [['RESTRICT'], ['PORT_FORWARDING']], effect: only('local forwarding', 'remote forwarding') },
  { row: noPty, options: [['RESTRICT'], ['AGENT_FORWARDING']], effect: only('agent forwarding') },
  { row: noPty, options: [['RESTRICT'], ['X11_FORWARDING']], effect: only('X11 forwarding') },
  { row: noPty, options: [['RESTRICT'], ['USER_RC']], effect: only() },
];

const FORWARDINGS = {
  'local forwarding': true,
  'remote forwarding': true,
  'agent forwarding': true,
  'X11 forwarding': true,
};

export const NO_PORT_FORWARDING: OptionCase = {
  row: noForwarding,
  options: [['NO_PORT_FORWARDING']],
  effect: { ...FORWARDINGS, 'local forwarding': false, 'remote forwarding': false },
};

export const NO_FORWARDING_CASES: OptionCase[] = [
  NO_PORT_FORWARDING,
  { row: noForwarding, options: [['NO_AGENT_FORWARDING']], effect: { ...FORWARDINGS, 'agent forwarding': false } },
  { row: noForwarding, options: [['NO_X11_FORWARDING']], effect: { ...FORWARDINGS, 'X11 forwarding': false } },
];

export function commandCase(forced: string): OptionCase {
  return { row: command, options: [['COMMAND', forced]], effect: 'forced command' };
}

/** The client always asks for this port of 127.0.0.1. The others are only named. */
export function permitOpenCases(port: number): OptionCase[] {
  const [asked, other, third] = [`${FORWARD_TO}:${port}`, `${FORWARD_TO}:${port ^ 1}`, `[::1]:${port}`];
  const permitting = (isGranted: boolean, ...targets: string[]): OptionCase => ({
    row: permitOpen,
    options: targets.map((target) => ['PERMITOPEN', target]),
    effect: { 'local forwarding': isGranted },
  });
  return [
    permitting(true, asked),
    permitting(true, `${FORWARD_TO}:*`),
    permitting(false, other),
    permitting(false, asked.slice(0, -1)),
    permitting(false, `127.0.0.10:${port}`),
    permitting(false, `localhost:${port}`),
    permitting(false, '127.0.0.10:*', other),
    permitting(true, asked, other, third),
    permitting(true, other, asked, third),
    permitting(true, other, third, asked),
  ];
}

/** The client always asks for this port of localhost. */
export function permitListenCases(port: number): OptionCase[] {
  const [asked, other, third] = [`${LISTEN_ON}:${port}`, `${LISTEN_ON}:${port ^ 1}`, `${LISTEN_ON}:${port ^ 2}`];
  const permitting = (isGranted: boolean, ...addresses: string[]): OptionCase => ({
    row: permitListen,
    options: addresses.map((address) => ['PERMITLISTEN', address]),
    effect: { 'remote forwarding': isGranted },
  });
  return [
    permitting(true, asked),
    permitting(true, `${port}`),
    permitting(true, `${LISTEN_ON}:*`),
    permitting(true, `local*:${port}`),
    permitting(false, other),
    permitting(false, `${port ^ 1}`),
    permitting(false, `127.0.0.1:${port}`),
    permitting(false, `local*:${port ^ 1}`, 'other*:*'),
    permitting(true, asked, other, third),
    permitting(true, other, asked, third),
    permitting(true, other, third, asked),
  ];
}

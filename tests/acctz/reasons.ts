// What a testbed or profile can leave out, as journeys and `doctor` both say it.
export const NO_SECOND_HOST = 'the testbed gives no secondHost';
export const NO_AAA_OUTAGE =
  'the profile has no way to leave SSH with only an unreachable AAA server (profile.aaaOutage)';
export const NO_ESCALATION =
  'the profile describes no privilege change. If the device has one, give it as profile.escalation';
export const NO_LONG_COMMAND = 'the profile gives no command that can be made long (profile.cli.oversized)';
export const ADDRESSES_TRANSLATED = 'NAT, a proxy or a port forward lies between suite and device (addressTranslation)';
export const NO_ARGUMENTS = 'no request with arguments was served and recorded (profile.interfaces)';

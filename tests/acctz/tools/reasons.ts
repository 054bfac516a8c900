// What a testbed or profile can leave out, as journeys and `doctor` both say it.
export const NO_LONG_COMMAND = 'the profile gives no command that can be made long (profile.cli.oversized)';
export const ADDRESSES_TRANSLATED = 'NAT, a proxy or a port forward lies between suite and device (addressTranslation)';
export const NO_ARGUMENTS = 'no request with arguments was served and recorded (profile.interfaces)';
export const NO_CONFIGURING = 'the profile gives no command that configures (profile.cli.describe)';

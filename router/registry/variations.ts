import { STAND_INS } from '../stand-ins/index.js';
import { ACCTZ_DELIVERY_VARIATIONS } from '../variations/acctz-delivery.js';
import { ACCTZ_RECORD_VARIATIONS } from '../variations/acctz-records.js';
import { CERTZ_LIMIT_VARIATIONS } from '../variations/certz-limits.js';
import { CREDENTIAL_VARIATIONS } from '../variations/credentials.js';
import { ENVIRONMENT_VARIATIONS } from '../variations/environment.js';
import { GNMI_DIALECTS } from '../variations/gnmi-dialects.js';
import { GNMI_VARIATIONS } from '../variations/gnmi.js';
import { GRPC_LOGIN_VARIATIONS } from '../variations/grpc-logins.js';
import { GRPC_VARIATIONS } from '../variations/grpc.js';
import { LIMITING_HABITS } from '../variations/habits-limits.js';
import { OTHER_HABITS } from '../variations/habits-other.js';
import { LOGIN_VARIATIONS } from '../variations/logins.js';
import { NETCONF_VARIATIONS } from '../variations/netconf.js';
import { PATHZ_VARIATIONS } from '../variations/pathz.js';
import { POLICY_VARIATIONS } from '../variations/policies.js';
import { ROTATION_VARIATIONS } from '../variations/rotations.js';
import { SSH_VARIATIONS } from '../variations/ssh.js';
import { TLS_VARIATIONS } from '../variations/tls.js';
import type { Variation } from '../variations/variation.js';

export const VARIATIONS: readonly Variation[] = [
  ...ACCTZ_DELIVERY_VARIATIONS,
  ...ACCTZ_RECORD_VARIATIONS,
  ...ENVIRONMENT_VARIATIONS,
  ...SSH_VARIATIONS,
  ...LOGIN_VARIATIONS,
  ...CREDENTIAL_VARIATIONS,
  ...ROTATION_VARIATIONS,
  ...POLICY_VARIATIONS,
  ...PATHZ_VARIATIONS,
  ...GRPC_VARIATIONS,
  ...GRPC_LOGIN_VARIATIONS,
  ...TLS_VARIATIONS,
  ...CERTZ_LIMIT_VARIATIONS,
  ...GNMI_VARIATIONS,
  ...GNMI_DIALECTS,
  ...NETCONF_VARIATIONS,
  // They have a combination of their own.
  ...[...LIMITING_HABITS, ...OTHER_HABITS].map((habit) => ({ ...habit, isHabit: true as const, excludes: ['*'] })),
  ...STAND_INS,
];

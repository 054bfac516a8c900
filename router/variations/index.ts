import { STAND_INS } from '../stand-ins/index.js';
import { ACCTZ_DELIVERY_VARIATIONS } from './acctz-delivery.js';
import { ACCTZ_RECORD_VARIATIONS } from './acctz-records.js';
import { CERTZ_LIMIT_VARIATIONS } from './certz-limits.js';
import { CREDENTIAL_VARIATIONS } from './credentials.js';
import { ENVIRONMENT_VARIATIONS } from './environment.js';
import { GNMI_DIALECTS } from './gnmi-dialects.js';
import { GNMI_VARIATIONS } from './gnmi.js';
import { GRPC_LOGIN_VARIATIONS } from './grpc-logins.js';
import { GRPC_VARIATIONS } from './grpc.js';
import { LIMITING_HABITS } from './habits-limits.js';
import { OTHER_HABITS } from './habits-other.js';
import { LOGIN_VARIATIONS } from './logins.js';
import { NETCONF_VARIATIONS } from './netconf.js';
import { PATHZ_VARIATIONS } from './pathz.js';
import { POLICY_VARIATIONS } from './policies.js';
import { ROTATION_VARIATIONS } from './rotations.js';
import { SSH_VARIATIONS } from './ssh.js';
import { TLS_VARIATIONS } from './tls.js';
import type { Variation } from './variation.js';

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

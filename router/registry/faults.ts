import { ACCTZ_COLLECTOR_FAULTS } from '../faults/acctz-collectors.js';
import { ACCTZ_DELIVERY_FAULTS } from '../faults/acctz-delivery.js';
import { ACCTZ_GRPC_FAULTS } from '../faults/acctz-grpc.js';
import { ACCTZ_HISTORY_FAULTS } from '../faults/acctz-history.js';
import { ACCTZ_LOGIN_FAULTS } from '../faults/acctz-logins.js';
import { ACCTZ_OMISSION_FAULTS } from '../faults/acctz-omissions.js';
import { ACCTZ_RECORD_FAULTS } from '../faults/acctz-records.js';
import { AUTHZ_ENFORCEMENT_FAULTS } from '../faults/authz-enforcement.js';
import { AUTHZ_LANGUAGE_FAULTS } from '../faults/authz-language.js';
import { AUTHZ_STREAM_FAULTS } from '../faults/authz-streams.js';
import { AUTHZ_FAULTS } from '../faults/authz.js';
import { CERTZ_CLIENT_FAULTS } from '../faults/certz-clients.js';
import { CERTZ_EFFECT_FAULTS } from '../faults/certz-effects.js';
import { CERTZ_ENTITY_FAULTS } from '../faults/certz-entities.js';
import { CERTZ_ID_FAULTS } from '../faults/certz-ids.js';
import { CERTZ_MATERIAL_FAULTS } from '../faults/certz-material.js';
import { CERTZ_PROFILE_FAULTS } from '../faults/certz-profiles.js';
import { CREDENTIALZ_ACCOUNT_FAULTS } from '../faults/credentialz-accounts.js';
import { CREDENTIALZ_HOST_FAULTS } from '../faults/credentialz-host.js';
import { CREDENTIALZ_LOGIN_FAULTS } from '../faults/credentialz-logins.js';
import { CREDENTIALZ_OPTION_FAULTS } from '../faults/credentialz-options.js';
import { CREDENTIALZ_ROTATION_FAULTS } from '../faults/credentialz-rotation.js';
import { CREDENTIALZ_SETTINGS_FAULTS } from '../faults/credentialz-settings.js';
import { CREDENTIALZ_STREAM_FAULTS } from '../faults/credentialz-streams.js';
import type { Fault } from '../faults/fault.js';
import { GENERATED_FAULTS } from '../faults/generated.js';
import { KEYCHAIN_FAULTS } from '../faults/keychain.js';
import { KEYSTORE_FAULTS } from '../faults/keystore.js';
import { PATHZ_LIFECYCLE_FAULTS } from '../faults/pathz-lifecycle.js';
import { PATHZ_MATCH_FAULTS } from '../faults/pathz-match.js';
import { PATHZ_READ_FAULTS } from '../faults/pathz-reads.js';
import { PATHZ_WRITE_FAULTS } from '../faults/pathz-writes.js';
import { PATHZ_FAULTS } from '../faults/pathz.js';
import { SAMPLING_FAULTS } from '../faults/sampling.js';
import { SEC_FAULTS } from '../faults/sec.js';
import { SERVICE_FAULTS } from '../faults/services.js';
import { SIXTISCH_FAULTS } from '../faults/sixtisch.js';
import { SSH_FAULTS } from '../faults/ssh.js';
import { SONIC_WITH_GAPS } from '../stand-ins/sonic-gaps/index.js';

export const FAULTS: readonly Fault[] = [
  ...SERVICE_FAULTS,
  ...ACCTZ_DELIVERY_FAULTS,
  ...ACCTZ_HISTORY_FAULTS,
  ...ACCTZ_RECORD_FAULTS,
  ...ACCTZ_GRPC_FAULTS,
  ...ACCTZ_LOGIN_FAULTS,
  ...ACCTZ_OMISSION_FAULTS,
  ...ACCTZ_COLLECTOR_FAULTS,
  ...CREDENTIALZ_ROTATION_FAULTS,
  ...CREDENTIALZ_ACCOUNT_FAULTS,
  ...CREDENTIALZ_LOGIN_FAULTS,
  ...CREDENTIALZ_OPTION_FAULTS,
  ...CREDENTIALZ_HOST_FAULTS,
  ...CREDENTIALZ_STREAM_FAULTS,
  ...CREDENTIALZ_SETTINGS_FAULTS,
  ...CERTZ_PROFILE_FAULTS,
  ...CERTZ_MATERIAL_FAULTS,
  ...CERTZ_CLIENT_FAULTS,
  ...CERTZ_EFFECT_FAULTS,
  ...CERTZ_ID_FAULTS,
  ...CERTZ_ENTITY_FAULTS,
  ...AUTHZ_FAULTS,
  ...AUTHZ_ENFORCEMENT_FAULTS,
  ...AUTHZ_LANGUAGE_FAULTS,
  ...AUTHZ_STREAM_FAULTS,
  ...PATHZ_FAULTS,
  ...PATHZ_WRITE_FAULTS,
  ...PATHZ_READ_FAULTS,
  ...PATHZ_MATCH_FAULTS,
  ...PATHZ_LIFECYCLE_FAULTS,
  ...SEC_FAULTS,
  ...GENERATED_FAULTS,
  ...KEYCHAIN_FAULTS,
  ...KEYSTORE_FAULTS,
  ...SSH_FAULTS,
  ...SIXTISCH_FAULTS,
  ...SAMPLING_FAULTS,
  SONIC_WITH_GAPS,
];

import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import { Pathz } from '../../proto/gen/gnsi/pathz_pb.js';
import { withoutRpcs } from '../seams/calls.js';
import { fault } from './fault.js';

const SERVICES = { authz: Authz, certz: Certz, credentialz: Credentialz, pathz: Pathz };

const ABSENT_RPCS = [
  ['authz', Authz.method.get],
  ['authz', Authz.method.probe],
  ['certz', Certz.method.addProfile],
  ['certz', Certz.method.getProfileList],
  ['credentialz', Credentialz.method.canGenerateKey],
  ['credentialz', Credentialz.method.getPublicKeys],
  ['credentialz', Credentialz.method.rotateAccountCredentials],
  ['credentialz', Credentialz.method.rotateHostParameters],
  ['pathz', Pathz.method.get],
  ['pathz', Pathz.method.probe],
] as const;

export const SERVICE_FAULTS = [
  ...Object.entries(SERVICES).map(([name, { methods }]) =>
    fault(`${name}.service.available`, `Every RPC of ${name} answers UNIMPLEMENTED`, withoutRpcs(...methods)),
  ),
  ...ABSENT_RPCS.map(([service, method]) =>
    fault(
      `${service}.service.rpcs:${method.name.replace(/\B[A-Z]/g, '-$&').toLowerCase()}`,
      `${method.name} answers UNIMPLEMENTED`,
      withoutRpcs(method),
    ),
  ),
];

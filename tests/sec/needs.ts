import { NotApplicable, NotTried, type Need, type Want } from '../../harness/kit/journey.js';
import { either, newAccount, setting } from '../common/shared-needs.js';
import { sec } from './requirements.js';

const { wrongPassword, noPassword } = sec.authn;

const someLogin = setting(
  ({ config }) => Object.values(config.grpc).some(({ login, tls }) => login ?? (tls && tls.cert)),
  new NotTried('the testbed logs in with neither a password nor a certificate'),
);

const passwords: Need = ({ dut, assume }) => {
  const endpoints = Object.values(dut.config.grpc).filter(({ login }) => login);
  if (endpoints.length === 0) throw new NotApplicable('the testbed sends no password (grpc.metadataLogin)');
  if (endpoints.every(({ tls }) => tls && tls.cert))
    assume("some server needs a password beside the testbed's client certificate, or takes one in place of it");
};

const namedAccount = setting(({ config }) => config.accounts.admin, 'the testbed names no account (accounts.admin)');

export default [
  { need: someLogin, rows: [wrongPassword, noPassword] },
  { need: passwords, rows: [wrongPassword] },
  { need: either(namedAccount, newAccount), rows: [wrongPassword], inPart: true },
] satisfies Want[];

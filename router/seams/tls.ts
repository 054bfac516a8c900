import type { X509Certificate } from 'node:crypto';
import type { status } from '@grpc/grpc-js';
import { StatusError } from '../basics/status-error.js';
import type { SslProfile } from '../certz/profiles.js';
import { pathOf } from '../datastore/path.js';
import { serverSteps } from '../openconfig/system.js';
import { wrap, type Modification } from './wrap.js';

/** Admits a client for whom OpenSSL's complaint has this code, and the condition holds. */
export function overlookInClients(
  code: string,
  when: (leaf: X509Certificate, profile: SslProfile) => boolean = () => true,
): Modification {
  return ({ grpc }) =>
    wrap(grpc, 'admits', (admits, server, socket, chain, profile) =>
      chain[0] && String(socket.authorizationError) === code && when(chain[0], profile)
        ? Promise.resolve(true)
        : admits(server, socket, chain, profile),
    );
}

/** Keeps the connection of a client that is not admitted, and answers each of its RPCs with this status. */
export function refuseByStatus(code: status): Modification {
  return ({ grpc, gate }) => {
    const refusedPorts = new Set<number | undefined>();
    wrap(grpc, 'admits', async (admits, server, socket, chain, profile) => {
      const { remotePort } = socket;
      if (await admits(server, socket, chain, profile)) refusedPorts.delete(remotePort);
      else refusedPorts.add(remotePort);
      return true;
    });
    wrap(gate, 'admit', (admit, call, received) => {
      if (refusedPorts.has(call.connection.ends.remotePort))
        throw new StatusError(code, 'the certificate is not trusted');
      return admit(call, received);
    });
  };
}

/** A client certificate is never compulsory, though one that is sent has to verify. */
export const optionalClientCertificate: Modification = ({ grpc }) =>
  wrap(grpc, 'admits', (admits, server, socket, chain, profile) =>
    chain.length === 0 ? Promise.resolve(true) : admits(server, socket, chain, profile),
  );

/** A client certificate is no login. */
export const passwordsOnly: Modification = ({ gate }) =>
  wrap(gate, 'authenticate', (authenticate, call) =>
    authenticate({ ...call, connection: { ...call.connection, certificate: undefined } }),
  );

/** A reboot puts each server that has an added profile back on the default one. */
export const loseBindingsAtReboot: Modification = ({ chassis, datastore, grpc, profiles }) =>
  void chassis.on('up', () =>
    datastore.change((edit) => {
      for (const name of grpc.running.keys())
        edit.update(pathOf([...serverSteps(name), 'config', 'certificate-id']), profiles.defaultId);
    }),
  );

import { toBinary } from '@bufbuild/protobuf';
import { NotificationSchema, type Notification } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { keychain } from '../requirements.js';
import { KEY, type Keychain } from './keychain.js';

/** It looks at the bytes, so that no leaf or encoding escapes it. */
export function judgeSecrecy(
  { context, dut, secret }: Keychain,
  subject: string,
  notifications: readonly Notification[],
): void {
  const check = context.check(keychain.secret.notEchoed, subject);
  if (dut.profile.keychain.encryptedSecret)
    return check.doesNotApply('secrets are supplied encrypted (profile.keychain.encryptedSecret)');
  if (notifications.length === 0) return check.skip('the device returned nothing');
  const isEchoed = notifications.some((notification) =>
    Buffer.from(toBinary(NotificationSchema, notification)).includes(secret),
  );
  check
    .on({ path: `${KEY}/config/secret-key` }, { path: `${KEY}/state/secret-key` })
    .holds(!isEchoed, 'no plain secret', isEchoed ? 'the secret as it was written' : 'no plain secret');
}

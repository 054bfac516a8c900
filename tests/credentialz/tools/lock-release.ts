// After each ending of each kind of rotation, the next one has to get in.
import { restingOn } from '../../../harness/kit/journey.js';
import { newLabels } from '../../common/labels.js';
import { credentialz } from '../requirements.js';
import { labelledAs } from './account-changes.js';
import { isRejected } from './account-endings.js';
import { accepted } from './blame.js';
import { afterEnding, ALL_BREAKS, BREAKS } from './endings.js';
import type { Grant } from './grants.js';
import { breakHostStream } from './host-breaks.js';
import type { HostChange } from './host-changes.js';
import type { Lab } from './lab.js';
import { ROWS_OF } from './working-logins.js';

/** Sends its first request, and resolves to the way to end it. */
type Start = () => Promise<() => Promise<unknown>>;

export async function judgeRelease(
  lab: Lab,
  grant: Grant | undefined,
  hostChange: HostChange | undefined,
): Promise<void> {
  const { exclusive } = credentialz.rotate;
  if (lab.dut.missed.has(exclusive.id))
    throw restingOn(exclusive, 'a rotation gets in whether or not another has ended');
  const rotations: [string, Start][] = [];
  for (const how of ALL_BREAKS) {
    if (grant)
      rotations.push([
        `an account rotation that ends by ${BREAKS[how]}`,
        async () => {
          const rotation = await accepted(
            ROWS_OF[grant.kind].works,
            `a ${grant.kind}`,
            lab.stage(labelledAs(grant, newLabels())),
          );
          return async () => {
            if (how !== 'rejection') await rotation.abandon(how);
            else if (!(await isRejected(rotation, grant.login.username))) await rotation.abandon();
          };
        },
      ]);
    // Without `host-keys`, nothing but a cancel is relied on to undo a change.
    if (hostChange && (how === 'cancel' || !lab.hostLimit))
      rotations.push([
        `a host rotation that ends by ${BREAKS[how]}`,
        async () => {
          await lab.host.send(hostChange);
          return async () => {
            const { failure } = await breakHostStream(lab, how);
            if (failure) throw failure;
          };
        },
      ]);
  }
  let earlier = 'one that was finalized or cancelled';
  for (const [name, start] of [...rotations, ...rotations.slice(0, 1)]) {
    const subject = `a rotation after ${earlier}`;
    const end = await afterEnding(subject, start());
    lab.check(credentialz.rotate.lockReleased, subject).holds(true, 'it can start', 'it has started');
    await end();
    earlier = name;
  }
}

import { status } from '@grpc/grpc-js';
import { CALLS } from '../../harness/kit/grpc.js';
import { journey, NotTried, restingOn } from '../../harness/kit/journey.js';
import { IDENTITY_RULES, OTHER_NAMES, SPIFFE, SPIFFE_DENIED } from './cases/identity-cases.js';
import { authz } from './requirements.js';
import { CertificateCalls } from './tools/certificate-calls.js';
import { AuthzFrame } from './tools/frame.js';
import { codeText, judgeOutcomes, type RealCell } from './tools/outcomes.js';
import { allowing } from './tools/overlay.js';

const { noLocalAccount, dnsAndSubject, noCertificate } = authz.identity;
const { gnoiTime } = CALLS;

export default journey(
  'Authz-X5',
  { title: 'Caller identity', needs: ['authz'], requirements: [noLocalAccount, dnsAndSubject, noCertificate] },
  async (context) => {
    const { dut, check } = context;
    const frame = await AuthzFrame.open(context);
    const { overlay } = frame;
    const cells = [SPIFFE, SPIFFE_DENIED, ...OTHER_NAMES];
    const isOpen = (cell: RealCell): boolean | undefined =>
      overlay?.decides(allowing(cells), { ...cell, isPermitted: true });
    if (overlay && !cells.every(isOpen)) throw frame.hiddenByOverlay();
    const calls = await CertificateCalls.anywhere(frame, cells);

    const control = calls.control(SPIFFE);
    if (control === status.UNIMPLEMENTED) throw new NotTried(`the server does not implement ${gnoiTime.rpc}`);
    if (control === status.UNAUTHENTICATED && dut.config.grpc.gnsi.login)
      throw new NotTried('the server wants a password beside a certificate. Set it to let certificates log in');
    // It may be the operator's policy that still decides.
    if (control === status.PERMISSION_DENIED && overlay && !overlay.admits(SPIFFE)) throw frame.hiddenByOverlay();
    if (control !== status.OK) {
      check(noLocalAccount, 'under a policy that allows everything').equal(codeText(control), 'OK');
      for (const row of [dnsAndSubject, noCertificate])
        check(row).skip(restingOn(noLocalAccount, 'a client without an account is turned away'));
      return;
    }

    const isAdmitted = await frame.within(IDENTITY_RULES, async () => {
      if (!(await calls.enforces(SPIFFE_DENIED)))
        throw restingOn(authz.rotate.enforcedBeforeFinalize, 'real calls do not follow an upload');
      const isRight = judgeOutcomes(check, noLocalAccount, await calls.observe([SPIFFE]));
      const outcomes = await calls.observe(OTHER_NAMES);
      judgeOutcomes(check, dnsAndSubject, outcomes);
      // An overlay lets callers in by name even in the control, so one that was turned away there may not have been matched.
      if (overlay && OTHER_NAMES.some((cell) => calls.control(cell) === status.PERMISSION_DENIED))
        check(dnsAndSubject).skip(frame.hiddenByOverlay());
      else calls.reportLeftOut(dnsAndSubject, OTHER_NAMES);
      return isRight;
    });

    if (overlay) return check(noCertificate).skip(frame.hiddenByOverlay());
    if (!isAdmitted) return check(noCertificate).skip(restingOn(noLocalAccount, 'an allowed client is denied'));
    const forNobody = frame
      .testerDenials([gnoiTime], 'the empty name')
      .map((rule) => ({ ...rule, source: { principals: [''] } }));
    await frame.within({ allow: IDENTITY_RULES.allow, deny: [...IDENTITY_RULES.deny, ...forNobody] }, async () => {
      await calls.enforces(SPIFFE_DENIED);
      judgeOutcomes(check, noCertificate, await calls.observe([SPIFFE]));
    });
  },
);

import { journey, must, type Step } from 'gnsi-conformance';

const applied = must('acme.banner.applied', 'A configured banner shows in state.', 'openconfig-system');

const BANNER = '/system/config/motd-banner';
const setTo = (text: string): Step => ({ do: 'gnmi-replace', path: BANNER, json: JSON.stringify(text) });

export default journey('Acme-1', { title: 'Banner', requirements: [applied] }, async ({ dut, change, check }) => {
  const { value: before } = await dut.gnmi.leaf(BANNER);
  await change({
    description: 'a test banner',
    steps: [setTo('Under test')],
    undo: [before === undefined ? { do: 'gnmi-delete', path: BANNER } : setTo(before)],
  });
  const shown = await dut.eventually(
    () => dut.gnmi.leaf('/system/state/motd-banner'),
    ({ value }) => value === 'Under test',
  );
  check(applied).on(shown).equal(shown.value, 'Under test');
});

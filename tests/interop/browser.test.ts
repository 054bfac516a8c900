import { pathToFileURL } from 'node:url';
import { marked } from 'marked';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { CHROMIUM, describeWith, PEERS } from '../support/peers.js';
import { Workspace } from '../support/workspace.js';

/** A page that notes whatever it asks for, and whatever its scripts say or throw. */
async function open(path: string) {
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  const events: string[] = [];
  page.on('request', (request) => events.push(request.url()));
  page.on('console', (message) => events.push(message.text()));
  page.on('pageerror', (error) => events.push(error.message));
  const url = pathToFileURL(path).href;
  await page.goto(url);
  return { page, unexpected: () => events.filter((event) => event !== url) };
}

describeWith([PEERS.chromium], 'reports in Chromium', () => {
  test('a failing report can be filtered, and a failure opened by keyboard', async () => {
    const workspace = new Workspace();
    const testbed = workspace.testbed({
      good: { embedded: {} },
      bad: { embedded: { faults: ['acctz.session.ip-proto', 'acctz.cmd.expanded'] } },
    });
    await workspace.cli('run', testbed, '--journey', 'acctz-3.1', '--journey', 'credentialz-4');
    const { page, unexpected } = await open(workspace.path('reports/report.html'));
    const visible = (selector: string) => page.locator(`${selector}:visible`).allInnerTexts();

    expect(await visible('h1')).toEqual([
      '0 of 2 devices shown to conform; 1 does not conform; 1 incomplete\nCovers, on every device, gNSI acctz, credentialz',
    ]);
    expect(await visible('.overview strong')).toEqual(['does not conform', 'incomplete']);
    expect(await visible('.problem .what')).toEqual(['acctz.session.ip-proto', 'acctz.cmd.expanded']);

    await page.getByRole('searchbox').fill('credentialz');
    expect(await visible('.journey b')).toEqual(['Credentialz-4']);
    expect(await visible('.problem')).toEqual([]);
    await page.getByRole('searchbox').clear();
    await page.getByRole('checkbox', { name: 'fail' }).check();
    expect(await visible('.problem .what')).toEqual(['acctz.session.ip-proto']);
    expect(await visible('.journey b')).toEqual(['ACCTZ-3.1']);
    await page.locator('.area:visible summary').press('Enter');
    expect(await visible('.standings .row th code')).toEqual(['acctz.session.ip-proto']);
    expect(await visible('.standings .badge')).toEqual(['failed', 'held in part']);

    expect(await visible('.findings')).toEqual([]);
    await page.locator('.problem:visible summary').press('Enter');
    expect((await visible('.findings td')).slice(1, 3)).toEqual(['6', '17']);
    expect((await visible('.exchange')).join()).toContain('RecordSubscribe');
    expect(await visible('.command')).toEqual([`gnsi-conformance run ${testbed} --dut=bad --journey ACCTZ-3.1`]);
    expect(unexpected()).toEqual([]);
  });

  test('the overview of all eleven areas fits a laptop and a printed page', async () => {
    const workspace = new Workspace();
    const journeys = ['acctz-3.1', 'authz-x1', 'certz-x1', 'credentialz-4', 'pathz-x1'].concat(
      ['keychain', 'keystore', 'sampling', 'sixtisch', 'ssh'].map((area) => `${area}-1`),
    );
    await workspace.cli('run', ...journeys.flatMap((id) => ['--journey', id]));
    const { page } = await open(workspace.path('reports/report.html'));
    expect(await page.locator('.areas li').count()).toBe(11);
    for (const [media, width] of [
      ['screen', 1024],
      ['print', 700],
    ] as const) {
      await page.emulateMedia({ media });
      await page.setViewportSize({ width, height: 800 });
      const box = (await page.locator('.overview').boundingBox())!;
      expect(box.x + box.width).toBeLessThanOrEqual(width);
    }
    // On paper every row of the catalogue is there, without anyone opening its area.
    expect(await page.locator('.standings .row:visible').count()).toBe(workspace.report().requirements.length);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(700);
  });

  test('markup, control characters and terminal escapes from the device stay text in every format', async () => {
    const workspace = new Workspace();
    const testbed = workspace.testbed({ lab: { embedded: { faults: ['acctz.cmd.text:markup'] } } });
    const { code, output } = await workspace.cli('run', testbed, '--journey', 'acctz-3.1');
    expect(code).toBe(1);
    const files = ['report.html', 'junit.xml', 'summary.md'].map((name) => workspace.read(`reports/${name}`));
    for (const text of [output, ...files]) {
      expect(text).toContain('planted');
      expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
    }
    for (const text of files) expect(text).not.toContain('<img');

    const summary = workspace.write('summary.html', await marked.parse(workspace.read('reports/summary.md')));
    for (const path of [workspace.path('reports/report.html'), summary]) {
      const { page, unexpected } = await open(path);
      expect(await page.locator('body').textContent()).toContain('<img src=planted> **planted** [planted](planted) |');
      expect(await page.locator('img, [href=planted]').count()).toBe(0);
      expect(unexpected()).toEqual([]);
    }
  });
});

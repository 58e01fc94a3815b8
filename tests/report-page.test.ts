import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { renderHtml } from '@ultrarust/report';
import { manifest, scratchDir } from '@ultrarust/testing';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import {
  checkoutWith,
  finding,
  HOSTILE,
  HOSTILE_FILE,
  hostileFinding,
  place,
  verdictOn,
} from '../libs/report/src/formats/formats.support';
import { THREE_CRATES, ultrarust } from './cli.support';

const executablePath = process.env.ULTRARUST_TEST_CHROMIUM;

// .ci/browser installs Chromium and names it.
describe.skipIf(!executablePath)('the HTML report in Chromium', () => {
  let browser: Browser;
  let usual: string;
  beforeAll(async () => {
    // Chromium calls home when it starts, unless no name resolves.
    const args = ['--host-resolver-rules=MAP * ~NOTFOUND', '--no-proxy-server', '--disable-quic'];
    browser = await chromium.launch({ executablePath, args });
    const checkout = checkoutWith();
    const inBase = { ...place('crates/lower/src/lib.rs'), crate: 'base', snippet: 'pub fn input() {}' };
    const trace = [
      { ...place('crates/lower/src/lib.rs', 1, 8, 13), message: 'It starts here' },
      { ...place('acme:config.toml', 7), message: 'A pack forbids it' },
    ];
    const warning = { toolLevel: 'warn', stage: 'modules', rule: 'orphan_file', source: 'modules' };
    const findings = [
      finding({ message: 'one', severity: 'critical', trace }),
      finding({ message: 'two', stage: 'lint', rule: 'clippy::panic' }),
      finding({ message: 'three', ...warning, ...inBase }),
      finding({ message: 'four', ...warning, severity: 'low' }),
    ];
    usual = await renderHtml(verdictOn(checkout, findings), checkout);
  });
  afterAll(() => browser.close());

  /** A test fails if its page logs anything, throws, opens a dialog or asks for another file. */
  async function open(html, options = {}) {
    const file = join(scratchDir(), 'report.html');
    writeFileSync(file, html);
    const page = await browser.newPage({ offline: true, ...options });
    const faults = [];
    for (const event of ['console', 'pageerror', 'dialog'])
      page.on(event, (what) => faults.push(`${event} ${what.text?.() ?? what}`));
    page.on('request', (request) => request.url().startsWith(pathToFileURL(file).href) || faults.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(pathToFileURL(file).href);
    return page;
  }
  const texts = (page, selector) => page.locator(selector).allTextContents();
  const listed = (page) => texts(page, '.message');
  const focused = (page) => page.locator(':focus .message').textContent();

  test('shows the verdict, each result in words, and a finding with its frame and trace', async () => {
    const page = await open(usual);
    expect(await texts(page, 'h1')).toEqual(['Fail']);
    expect(await texts(page, '.node text')).toEqual(['✕ app · 3', '! base · 1']);
    expect(await page.locator('.edge').count()).toBe(1);
    const first = page.locator('.finding').first();
    expect(await texts(first, 'mark')).toEqual(['call(名)', 'input']);
    expect(await texts(first, '.body > pre .line')).toEqual(['pub fn run() {', '    let 名 = "🦀"; call(名);', '}']);
    expect(await texts(first, '.place')).toEqual(['rust/crates/lower/src/lib.rs:1:8', 'acme:config.toml:7:1']);
  });

  test('filters by each facet and by text, and keeps the filter in the address', async () => {
    const page = await open(usual);
    for (const [label, value, expected] of [
      ['Crate', 'base', ['three']],
      ['Stage', 'modules', ['three', 'four']],
      ['Severity', 'high', ['two', 'three']],
      ['Rule', 'clippy::panic', ['two']],
    ]) {
      await page.getByLabel(label, { exact: true }).selectOption(value);
      expect(await listed(page)).toEqual(expected);
      await page.getByRole('button', { name: 'Clear filters' }).click();
    }
    await page.getByRole('button', { name: /^app: Fail/ }).click();
    await page.getByRole('button', { name: /^modules/ }).click();
    await page.reload();
    expect(await listed(page)).toEqual(['four']);
    expect(await texts(page, '#crate option')).toEqual(['All', 'app (1)', 'base (1)']);
    await page.getByLabel('Search').fill('LOWER');
    expect(await texts(page, '[role=status], .empty')).toEqual([
      '0 of 4 findings',
      'No finding matches these filters.',
    ]);
  });

  test('works by keyboard alone', async () => {
    const page = await open(usual);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    // The skip link, four stages and the graph's heading come first.
    await press(...Array(8).fill('Tab'), 'Enter');
    expect(await listed(page)).toEqual(['three']);
    await press('Escape', 'j', 'j', 'j', 'j', 'Enter');
    expect(await focused(page)).toBe('four');
    await page.locator('.finding:has(:focus) .body').waitFor();
    await press('k');
    expect(await focused(page)).toBe('three');
    await press('/', 't', 'w', 'Enter');
    expect([await listed(page), await focused(page)]).toEqual([['two'], 'two']);
  });

  test.each(['light', 'dark'])(
    'in %s, all text has the contrast that WCAG AA asks, and fits a phone',
    async (colorScheme) => {
      const page = await open(usual, { colorScheme, viewport: { width: 360, height: 700 } });
      const { background, faint, width } = await page.evaluate(() => {
        const luminance = (color) =>
          color
            .match(/[\d.]+/g)
            .slice(0, 3)
            .map((part) => (part / 255 <= 0.04045 ? part / 255 / 12.92 : ((part / 255 + 0.055) / 1.055) ** 2.4))
            .reduce((sum, part, index) => sum + part * [0.2126, 0.7152, 0.0722][index], 0.05);
        const behind = (node) => {
          const color = node.matches('.node')
            ? getComputedStyle(node.querySelector('path')).fill
            : getComputedStyle(node).backgroundColor;
          return color.startsWith('rgb(') ? color : behind(node.parentElement);
        };
        const contrast = (node) => {
          const { color, fill } = getComputedStyle(node);
          const pair = [node.matches('text') ? fill : color, behind(node)].map(luminance);
          return Math.max(...pair) / Math.min(...pair);
        };
        const withText = [...document.body.querySelectorAll('*')].filter(
          (node) => node.checkVisibility() && [...node.childNodes].some((child) => child.nodeValue?.trim()),
        );
        return {
          background: luminance(behind(document.body)),
          faint: withText.filter((node) => contrast(node) < 4.5).map((node) => node.outerHTML),
          width: document.documentElement.scrollWidth,
        };
      });
      expect([background > 0.5 ? 'light' : 'dark', faint, width]).toEqual([colorScheme, [], 360]);
    },
  );

  test('hostile text stays text', async () => {
    const checkout = checkoutWith({ [HOSTILE_FILE]: HOSTILE });
    const html = await renderHtml(verdictOn(checkout, [hostileFinding()], HOSTILE), checkout);
    expect(html).not.toMatch(/[^\P{Cc}\n]|\u202e|^\s*::|##\[/mu);
    const page = await open(html);
    const shown = HOSTILE.replace(/[^\P{Cc}\n]|\u202e/gu, '\ufffd');
    expect(await texts(page, '.causes pre, .message, .rule, .notices li')).toEqual(Array(4).fill(shown));
    expect(await texts(page, 'h1')).toEqual(['Incomplete']);
    expect([await page.locator('img, i').count(), await page.locator('script').count()]).toEqual([0, 2]);
  });

  test('the verdict needs no script', async () => {
    const checkout = checkoutWith();
    const page = await open(await renderHtml(verdictOn(checkout, [], 'No cargo.'), checkout), {
      javaScriptEnabled: false,
    });
    expect(await texts(page, 'h1, .causes pre')).toEqual(['Incomplete', 'No cargo.']);
  });

  test('20,000 findings in 1,000 crates keep the document small', async () => {
    const names = Array.from({ length: 998 }, (_, index) => `c${index}`);
    const uses = (index) => (index > 0 ? `[dependencies]\nc${index >> 1} = { path = "../c${index >> 1}" }` : '');
    const checkout = checkoutWith(
      Object.fromEntries(
        names.flatMap((name, index) => [
          [`crates/${name}/Cargo.toml`, manifest(name, uses(index))],
          [`crates/${name}/src/lib.rs`, ''],
        ]),
      ),
    );
    const findings = Array.from({ length: 20_000 }, (_, index) =>
      finding({ crate: names[index % 998], source: 'modules', message: `Number ${10_000 + index}` }),
    );
    const page = await open(await renderHtml(verdictOn(checkout, findings), checkout));
    const size = () => page.evaluate(() => document.querySelectorAll('*').length);
    expect([await size(), await page.locator('.node').count()]).toEqual([
      expect.toSatisfy((count) => count < 3000),
      60,
    ]);
    await page.getByRole('button', { name: 'Next' }).click();
    expect([await focused(page), await texts(page, '.pager span')]).toEqual(['Number 10050', ['51–100 of 20,000']]);
    await page.keyboard.press('k');
    expect(await focused(page)).toBe('Number 10049');
    await page.getByLabel('Search').fill('29999');
    expect(await listed(page)).toEqual(['Number 29999']);
  });

  test('the CLI writes the same page wherever it runs, with the secrets around a finding masked', async () => {
    const token = `ghp_${'a1B2c3D4e5F6'.repeat(3)}`;
    const source = `pub const ONE: &str = "${token}";\npub const TWO: &str = "${token}x";\n`;
    const check = () =>
      ultrarust(scratchDir({ ...THREE_CRATES, 'crates/app/src/lib.rs': source }), ['-s', 'security', '-f', 'html']);
    const [first, second] = await Promise.all([check(), check()]);
    expect([first.exitCode, first.stdout === second.stdout, first.stdout.includes('a1B2c3')]).toEqual([1, true, false]);
    expect((await texts(await open(first.stdout), '.line'))[1]).toMatch(/^pub const TWO: &str = "\*+";$/);
  });
});

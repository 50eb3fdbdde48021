import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { launchBrowser, openPage } from '../support/app-page.js';
import { ndjson, plotproof, scratchFolder } from '../support/cli.js';

const SAMPLE = 'generated/sample';
const folder = scratchFolder(afterAll);
const command = async (...args) => ndjson((await plotproof([...args, '--layers', `${SAMPLE}/stack.json`])).stdout);
const figure = (value) => value.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 2 });
let server;
let browser;
let url;
let user;

// The tests share one visit, each going on from where the last one left it.
beforeAll(async () => {
  server = spawn(process.execPath, ['scripts/serve-demo.js'], { env: { ...process.env, PORT: '0' } });
  [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(await once(server.stdout, 'data')));
  browser = await launchBrowser();
  user = await openPage(browser, join(folder, 'downloads'));
});

afterAll(async () => {
  server.kill();
  await browser.close();
});

it('opens on the sample, screened and labelled synthetic', async () => {
  await user.page.goto(url);
  await user.sees('.overview', /Forest lost by year/);
  expect(await user.texts('.tile strong')).not.toContain('0');
  await user.sees('.synthetic-banner', /Synthetic sample/);
  await user.click('#row-0');
  for (const element of ['map', 'table', 'plot']) await user.sees(`plotproof-${element} >>> .synthetic`, /Synthetic/);
});

it("shows the selected plot's vegetation over time, with pictures from before and after", async () => {
  const id = await user.sees('plotproof-plot >>> h2', /SYN/);
  expect(user.requests.filter((request) => request.url().includes('/imagery/'))).toEqual([]);
  await user.click('[name=imagery]');
  await user.until(async () => (await user.texts('.pair canvas')).length === 2, 'two pictures');
  const { stdout } = await plotproof([
    'ndvi',
    `${SAMPLE}/plots.geojson`,
    '--stac',
    `${SAMPLE}/imagery/catalog.json`,
    '--from',
    '2020-01-01',
  ]);
  const series = ndjson(stdout).find(({ properties }) => properties.plotid === id).properties.ndvi;
  const means = series.flatMap(({ mean }) => (mean === null ? [] : [figure(mean)]));
  expect((await user.texts('.series + ul li')).map((text) => /: ([\d.-]+),/.exec(text)[1])).toEqual(means);
  const [before, after] = await user.page.$$eval('>>> .pair canvas', (all) => all.map((canvas) => canvas.toDataURL()));
  expect(before).not.toBe(after);
  expect(await user.accessibilityFaults()).toEqual([]);
});

it('checks a plot that is drawn with the keyboard, and again when it is changed with the pointer', async () => {
  const { keyboard, mouse } = user.page;
  await user.click('[name=draw]');
  await user.find('.viewport:focus');
  for (const key of ['ArrowRight', 'ArrowUp', 'ArrowLeft']) {
    await keyboard.press('Enter');
    for (let step = 0; step < 8; step++) await keyboard.press(key);
  }
  await keyboard.press('Enter');
  const [, drawn] = /\(([\d.]+)/.exec(await user.sees('[name=save]', /ha/));
  await user.click('[name=save]');
  await user.sees('plotproof-plot >>> h2', /^Drawn 1$/);
  await user.sees('.verdict h3', /^Critical$/);
  await user.sees('plotproof-plot >>> .facts', new RegExp(`^Area ${drawn} ha`));
  await user.sees('.count', /^136 of 136$/);

  // The last corner is still in the middle of the map.
  await user.click('[name=edit]');
  await user.find('[name=save]:enabled');
  const { x, y, width, height } = await (await user.find('.viewport')).boundingBox();
  await mouse.move(x + width / 2, y + height / 2);
  await mouse.down();
  await mouse.move(x + width / 2 - 60, y + height / 2 - 20, { steps: 3 });
  await mouse.up();
  const [, changed] = /\(([\d.]+)/.exec(await user.sees('[name=save]', new RegExp(`\\((?!${drawn})`)));
  expect(Number(changed)).toBeGreaterThan(Number(drawn));
  await user.click('[name=save]');
  await user.sees('plotproof-plot >>> .facts', new RegExp(`^Area ${changed} ha Forest in 2020`));
  await user.click('[name=erase]');
  await user.sees('.count', /^135 of 135$/);
});

it('measures emissions, biodiversity and water when asked, as the command does', async () => {
  await user.click('nav [value=check]');
  for (const name of ['luc_emissions', 'biodiversity', 'water']) await user.click(`[name=${name}]`);
  await user.click('[name=start]');
  await user.sees('.overview', /Emissions.*Biodiversity.*Water/);
  const results = await command('check', `${SAMPLE}/plots.geojson`, '--stats', 'luc_emissions,biodiversity,water');
  const { properties } = results.find((each) => each.properties.luc_tco2e > 0 && each.properties.diversity_score > 0);
  await user.fill('[type=search]', properties.plotid);
  await user.sees('.count', /^1 of/);
  await user.click('#row-0');
  const shown = await user.sees('plotproof-plot >>> article', /Emissions/);
  expect(shown).toContain(`From land-use change ${figure(properties.luc_tco2e)} t CO₂e`);
  expect(shown).toContain(`Diversity (0 to 1) ${figure(properties.diversity_score)}`);
  expect(shown).toMatch(/From the soil .+ Not known/);
});

it('models the plots in supply sheds, marks them, and lets none into a pack unconfirmed', async () => {
  await user.page.evaluate(() => (document.querySelector('plotproof-app').layers = 'sample/stack.json'));
  await user.click('[name=new]');
  await user.upload('.drop input', `${SAMPLE}/facilities.geojson`);
  await user.sees('.notice', /taken to be facilities/);
  await user.click('[name=continue]');
  await user.fill('[name=kilometres]', '0.2');
  await user.click('[name=start]');
  await user.sees('[role=alert]', /1,?000/);
  await user.click('nav [value=check]');
  await user.fill('[name=kilometres]', '1');
  await user.click('[name=start]');
  await user.sees('.sheds li', /^1\. .*Modelled plots/);
  const expected = await command('shed', `${SAMPLE}/facilities.geojson`, '--radii', '1000');
  await user.sees('.count', new RegExp(`^${expected.length} of ${expected.length}$`));
  await user.sees('#row-0', /^Modelled /);
  await user.sees('plotproof-map >>> .key', /Modelled Supply shed/);
  await user.click('#row-0');
  await user.click('[name=edit]');
  await user.click('[name=save]');
  await user.sees('plotproof-plot >>> article', /^\S+ Modelled .*Forest in 2020 [\d.]+ ha.*changed on the map/);

  await user.click('[name=statement]');
  await user.find('[data-concern=modelled] > * [value=include]:disabled');
  await user.click('[data-concern=modelled] > * [value=exclude]');
  await user.sees('.onward', new RegExp(`^0 included, ${expected.length} left out`));
  await user.click('[data-concern=modelled] summary');
  await user.sees('[data-concern=modelled] [data-plot] [value=include]', /Confirm and include/);
  await user.click('[data-concern=modelled] [data-plot] [value=include]');
  await user.sees('.onward', /^1 included/);
  expect(readFileSync(await user.download('.exports [value=csv]'), 'utf8').split('\n')[0]).toContain('modelled');
});

it('fits a phone in French, and remembers the language', async () => {
  await user.page.setViewport({ width: 360, height: 740 });
  await user.fill('[name=language]', 'fr');
  await user.reload();
  for (const [step, sign] of [
    ['statement', '.concerns'],
    ['results', '.overview .bars'],
    ['check', '.choice'],
    ['plots', '.mapped'],
  ]) {
    await user.click(`nav [value=${step}]`);
    await user.find(sign);
    const overflows = await user.page.$$eval('>>> :is(main, header)', (all) =>
      all.map((each) => each.scrollWidth - each.clientWidth),
    );
    expect(Math.max(...overflows), step).toBe(0);
  }
  await user.sees('nav [aria-current]', /Parcelles/);
});

it('shows an edited evalscript on the map, and the line of its error', async () => {
  await user.page.setViewport({ width: 1200, height: 800 });
  await user.page.goto(`${url}script.html`);
  await user.sees('[role=status]', /scenes? · compiled to WebAssembly/);
  await user.fill('textarea', 'return [1, 0, B04 > 9 ? 1 : 0];');
  await user.click('[name=run]');
  const middle = () =>
    user.page.$$eval('>>> .ol-layer canvas', (all) =>
      all.map((each) =>
        each
          .getContext('2d')
          .getImageData(each.width >> 1, each.height >> 1, 1, 1)
          .data.join(),
      ),
    );
  await user.until(async () => (await middle()).includes('255,0,0,255'), 'a red picture');
  await user.fill('textarea', 'let a = B04;\nreturn [missing(a)];');
  await user.click('[name=run]');
  await user.sees('[role=alert]', /line 2: .*missing/);
  await user.click('[name=line]');
  expect(
    await (await user.find('textarea')).evaluate((area) => area.value.slice(area.selectionStart, area.selectionEnd)),
  ).toBe('return [missing(a)];');
  expect(await user.accessibilityFaults()).toEqual([]);
});

it('has embedding examples that work, and asked no other host for anything', async () => {
  await user.page.goto(`${url}embed.html`);
  await user.click('#row-0');
  await user.sees('.verdict h3', /Critical/);
  await user.sees('.drop h2', /Déposez/);
  expect(
    user.requests
      .map((request) => request.url())
      .filter((each) => !each.startsWith(url) && !/^(blob|data):/.test(each)),
  ).toEqual([]);
  expect(user.faults).toEqual([]);
});

import { expect } from '@esm-bundle/chai';
import { check, zonal } from '/dist/browser/index.js';

const CASES = '/shared/cases/';
const SAMPLE = '/dist/demo/sample/';

/** Extra keys are allowed. */
function expectWithin(found, wanted, tolerance, place) {
  if (typeof wanted === 'number') {
    expect(found, place).to.be.closeTo(wanted, (tolerance.abs ?? 0) + (tolerance.rel ?? 0) * Math.abs(wanted));
  } else if (typeof wanted === 'object' && wanted !== null) {
    for (const key of Object.keys(wanted)) expectWithin(found[key], wanted[key], tolerance, `${place}.${key}`);
  } else {
    expect(found, place).to.equal(wanted);
  }
}

async function runCase({ args }) {
  const flag = (name) => (args.includes(name) ? args[args.indexOf(name) + 1] : undefined);
  if (args[0] === 'check')
    return check(CASES + args[1], { layers: CASES + flag('--layers'), from: flag('--from'), to: flag('--to') });
  return zonal(CASES + args[1], CASES + args[2], {
    band: Number(flag('--band') ?? 1),
    stats: flag('--stats')?.split(','),
  });
}

describe('the reference cases, through Web Workers', () => {
  for (const group of ['zonal', 'rasters', 'check']) {
    it(group, async function () {
      const response = await fetch(`${CASES}${group}.cases.json`);
      if (!response.ok) this.skip();
      for (const each of await response.json()) {
        const found = (await runCase(each)).features
          .map(({ properties }) => properties)
          .filter(({ plotid }) => !each.plotid || plotid === each.plotid);
        expect(found).to.have.length(each.expect.length);
        expectWithin(found, each.expect, each, each.name);
      }
    });
  }
});

describe('the engine in a page', () => {
  const [plots, forest] = [`${SAMPLE}plots.geojson`, `${SAMPLE}forest-2020.tif`];

  it('reads Files as it reads URLs', async () => {
    const files = await Promise.all(
      [plots, forest].map(async (url) => new File([await (await fetch(url)).blob()], 'chosen')),
    );
    const expected = await zonal(plots, forest);
    expect(expected.features.some(({ properties }) => properties.sum > 0)).to.equal(true);
    expect(await zonal(...files)).to.deep.equal(expected);
  });

  it('replaces a worker that the browser stops without a word', async () => {
    const expected = await zonal(plots, forest);
    const { postMessage } = Worker.prototype;
    let stopped = 0;
    Worker.prototype.postMessage = function (message, ...rest) {
      if (message.argumentList?.[0]?.value?.job === 'regions' && stopped++ === 0) this.terminate();
      else postMessage.call(this, message, ...rest);
    };
    try {
      expect(await zonal(plots, forest)).to.deep.equal(expected);
      expect(stopped).to.equal(2);
    } finally {
      Worker.prototype.postMessage = postMessage;
    }
  });

  it('can be cancelled', async () => {
    const control = new AbortController();
    const options = { layers: `${SAMPLE}stack.json`, signal: control.signal, onProgress: () => control.abort() };
    expect((await check(plots, options).catch((error) => error)).name).to.equal('AbortError');
  });
});

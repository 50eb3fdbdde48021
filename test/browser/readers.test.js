import { expect } from '@esm-bundle/chai';

const LIBRARY = new URL('/dist/browser/index.js', location.href).href;
const POLICY = `default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval' ${location.origin}; worker-src blob:`;
const FILES = 'geojson fgb gpkg kml kmz csv xlsx ods parquet pdf'.split(' ').map((type) => `plots.${type}`);

const WORKER = `
  onmessage = async ({ data: file, ports: [port] }) => {
    try {
      const { normalize } = await import(${JSON.stringify(LIBRARY)});
      port.postMessage((await normalize(file)).normalized_geojson.features);
    } catch (error) {
      port.postMessage(String(error.cause?.stack ?? error));
    }
  };`;

/** A worker inherits the policy of the frame that starts it, which here allows no request and no eval. */
async function strictWorker() {
  const frame = document.createElement('iframe');
  const start = `window.worker = new Worker(URL.createObjectURL(new Blob([${JSON.stringify(WORKER)}], { type: 'text/javascript' })), { type: 'module' })`;
  frame.srcdoc = `<meta http-equiv="Content-Security-Policy" content="${POLICY}"><script>${start}</script>`;
  await new Promise((resolve) => document.body.appendChild(frame).addEventListener('load', resolve));
  return frame.contentWindow.worker;
}

const fixture = async (name) => new File([await (await fetch(`/test/fixtures/plots/${name}`)).blob()], name);

describe('in a Web Worker under a strict policy', () => {
  let worker;
  before(async () => (worker = await strictWorker()));
  after(() => worker.terminate());

  async function normalized(file) {
    const { port1, port2 } = new MessageChannel();
    worker.postMessage(file, [port2]);
    const { data } = await new Promise((resolve) => (port1.onmessage = resolve));
    if (typeof data === 'string') throw new Error(data);
    return data;
  }

  const summary = ({ properties: { plotid, supplier_name, area, country_code } }) => [
    plotid,
    supplier_name,
    area.toFixed(3),
    country_code,
  ];

  for (const name of [...FILES, 'shapefile.zip', 'geoarrow.parquet']) {
    it(`reads ${name}`, async () => {
      expect((await normalized(await fixture(name))).map(summary)).to.deep.equal([
        ['007', 'Coopérative d’Essai (synthetic)', '1.714', 'GH'],
        ['GH-12', 'Ferme Cœur Nº 3 (synthetic)', '12.577', 'GH'],
      ]);
    });
  }

  it('reads text in Windows-1252', async () => {
    const bytes = Uint8Array.from('Plot: 007\nFarmer: C\x9cur d\x92Essai\nGPS: 6,223457 -1,612341\n', (c) =>
      c.charCodeAt(0),
    );
    const [{ properties, geometry }] = await normalized(new File([bytes], 'form.txt'));
    expect([properties.plotid, properties.supplier_name, geometry.coordinates]).to.deep.equal([
      '007',
      'Cœur d’Essai',
      [-1.612341, 6.223457],
    ]);
  });
});

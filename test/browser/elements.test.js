import { expect } from '@esm-bundle/chai';
import * as components from '../../dist/browser/components.js';
import { feature, polygon, square } from '../support/plot-shapes.js';

async function until(probe) {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline;) {
    const found = probe();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`Gave up waiting for ${probe}`);
}

const texts = (element, selector) =>
  [...element.shadowRoot.querySelectorAll(selector)].map((each) => each.innerText.replace(/\s+/g, ' ').trim());
const listed = (table) => texts(table, '.body [role=row] > :first-child').join();
const result = (i, deforestation_alert, more) =>
  feature(polygon(square(300 * i, 0)), { plotid: `P${i}`, deforestation_alert, area: 1.5, ...more });

const PLOTS = [
  result(1, 'no deforestation', { supplier_name: 'Société Émile', noncompliance_area: 0 }),
  result(2, 'no deforestation', { incomplete: true, unread_layers: ['radar'], noncompliance_area: 0 }),
  result(3, 'critical', { noncompliance_area: 0.6 }),
  result(4, null, { noncompliance_area: null }),
  result(10, 'non-critical', { noncompliance_area: 0.0004 }),
];

describe('the elements', () => {
  let page;
  const mount = (html, properties) => {
    page.innerHTML = html;
    return [...page.children].map((element) => Object.assign(element, properties));
  };
  beforeEach(() => (page = document.body.appendChild(document.createElement('div'))));
  afterEach(() => page.remove());

  it('are what the manifest says, and all that the entry exports', async () => {
    const { declarations } = (await (await fetch('/dist/custom-elements.json')).json()).modules[0];
    expect(Object.keys(components)).to.have.members(['addTranslation', ...declarations.map(({ name }) => name)]);
    for (const { name, tagName, members } of declarations) {
      expect(customElements.get(tagName)).to.equal(components[name]);
      expect(members.filter((member) => !(member.name in components[name].prototype))).to.eql([]);
    }
  });

  it('list the most pressing first, clear no incomplete plot, and show no small loss as none', async () => {
    const [table] = mount('<plotproof-table></plotproof-table>', { plots: PLOTS });
    await until(() => listed(table) === 'P3,P10,P2,P4,P1');
    expect(texts(table, '.body .badge')).to.eql([
      'Critical',
      'Non-critical',
      'Not assessed',
      'Not assessed',
      'No deforestation',
    ]);
    expect(texts(table, '#row-1')[0]).to.contain('0.0004');
    table.shadowRoot.querySelector('[value=plotid]').click();
    await until(() => listed(table) === 'P1,P2,P3,P4,P10');
    table.filter = 'no deforestation';
    await until(() => listed(table) === 'P1');
    Object.assign(table, { filter: null, search: 'EMILE soc' });
    await until(() => listed(table) === 'P1' && texts(table, '.count')[0] === '1 of 5');
  });

  it('keep few of many rows in the page, and reach the last by keyboard', async () => {
    const plots = Array.from({ length: 20_000 }, (_, i) => result(i, 'critical'));
    const [table] = mount('<plotproof-table sort="plotid"></plotproof-table>', { plots });
    const chosen = new Promise((resolve) => page.addEventListener('plotproof-select', resolve));
    await until(() => listed(table).startsWith('P0,P1,'));
    const grid = table.shadowRoot.querySelector('[role=grid]');
    for (const key of ['End', 'ArrowUp', 'Enter']) grid.dispatchEvent(new KeyboardEvent('keydown', { key }));
    expect((await chosen).detail).to.eql({ index: 19_998, plot: plots[19_998] });
    await until(() => listed(table).endsWith('P19998,P19999'));
    expect(texts(table, '[role=row]').length).to.be.below(100);
    const row = table.shadowRoot.getElementById(grid.getAttribute('aria-activedescendant')).getBoundingClientRect();
    expect(row.bottom).to.be.within(grid.getBoundingClientRect().top, grid.getBoundingClientRect().bottom + 1);
  });

  it('link the selection of a map and a table both ways', async () => {
    const [map, table] = mount('<plotproof-map id="m"></plotproof-map><plotproof-table map="m"></plotproof-table>', {
      plots: PLOTS,
    });
    await until(() => texts(map, '.key li').length === 4 && listed(table));
    table.shadowRoot.querySelector('#row-0').click();
    await until(() => map.selected === 2);

    const [[west, south], , [east, north]] = PLOTS[0].geometry.coordinates[0];
    await map.updateComplete;
    map.fit([west, south, east, north]);
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    const canvas = map.shadowRoot.querySelector('canvas.plots');
    const { x, y, width, height } = canvas.getBoundingClientRect();
    const place = {
      clientX: x + width / 2 + 30,
      clientY: y + height / 2,
      bubbles: true,
      composed: true,
      isPrimary: true,
    };
    for (const type of ['pointerdown', 'pointerup']) canvas.dispatchEvent(new PointerEvent(type, place));
    await until(() => table.selected === 0 && texts(table, '[aria-selected=true]')[0]?.startsWith('P1 '));
  });

  it('draw countries with no network, and ask for a basemap only once it is turned on', async () => {
    const [map] = mount(
      '<plotproof-map basemap="/dist/no-tiles/{z}/{x}/{y}.png" basemap-credit="Test tiles"></plotproof-map>',
    );
    const asked = () => performance.getEntriesByType('resource').some(({ name }) => name.includes('no-tiles'));
    const drawn = (canvas) =>
      canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
    await until(() => drawn(map.shadowRoot.querySelector('.ol-layer canvas')));
    expect(asked()).to.equal(false);
    map.shadowRoot.querySelector('[name=basemap]').click();
    await until(() => texts(map, '.notice')[0]?.includes('basemap cannot be reached'));
    expect(asked()).to.equal(true);
    expect(texts(map, '.credits')[0]).to.contain('Test tiles');
  });

  it('stretch a picture of any size over exactly the view', async () => {
    const source = new OffscreenCanvas(10, 10);
    source.getContext('2d').fillRect(5, 5, 5, 5);
    const [map] = mount('<plotproof-map></plotproof-map>', { plots: PLOTS, picture: () => source.convertToBlob() });
    const canvas = await until(() => map.shadowRoot.querySelector('.ol-layer canvas'));
    const filled = ([x, y]) =>
      canvas.getContext('2d').getImageData(x * canvas.width, y * canvas.height, 1, 1).data[3] > 0;
    await until(() => filled([0.98, 0.98]));
    expect(
      [
        [0.52, 0.52],
        [0.48, 0.52],
        [0.52, 0.48],
      ].map(filled),
    ).to.eql([true, false, false]);
  });

  it("follow the page's language, and take more translations", async () => {
    const [plot] = mount('<plotproof-plot></plotproof-plot>', { plot: PLOTS[1] });
    await until(() => texts(plot, '.verdict')[0]?.startsWith('Not assessed Could not be read here: radar.'));
    page.lang = 'es-CO';
    await until(() => texts(plot, '.facts')[0].startsWith('Superficie 1,50 ha'));
    components.addTranslation('pt', { 'plot.area': 'Área' });
    plot.lang = 'pt-BR';
    await until(() => texts(plot, '.facts')[0].startsWith('Área 1,50 ha Forest lost'));
  });

  it('take a dropped file and hand over its plots', async () => {
    const [form] = mount('<plotproof-import></plotproof-import>', { options: { commodityType: 'coffee' } });
    const imported = new Promise((resolve) => page.addEventListener('plotproof-import', resolve));
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(['id,lat,lon\n007,6.123457,-5.512341\n'], 'plots.csv'));
    (await until(() => form.shadowRoot.querySelector('.drop'))).dispatchEvent(
      new DragEvent('drop', { dataTransfer, bubbles: true }),
    );
    (await until(() => form.shadowRoot.querySelector('[name=continue]:enabled'))).click();
    const [{ properties }] = (await imported).detail.plots;
    expect(properties).to.include({ plotid: '007', commodity_type: 'coffee', country_code: 'CI' });
  });
});

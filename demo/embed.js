import { check } from '../browser/index.js';

const [map, table, evidence, form, received] = ['map', 'table', 'evidence', 'form', 'received'].map((id) =>
  document.getElementById(id),
);

document.addEventListener('plotproof-select', (event) => (evidence.plot = event.detail.plot));
form.addEventListener('plotproof-import', (event) => {
  received.textContent = `The page received ${event.detail.plots.length} plots.`;
});

const { features, run } = await check('sample/plots.geojson', { layers: 'sample/stack.json' });
Object.assign(map, { plots: features, run });
Object.assign(table, { plots: features, run });
evidence.run = run;

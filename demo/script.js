import { aggregate } from '../browser/index.js';

const { features } = await (await fetch('sample/plots.geojson')).json();
const [[west, south], , [east, north]] = aggregate(features).geometry.coordinates[0];
document.querySelector('plotproof-script').bounds = [west, south, east, north];

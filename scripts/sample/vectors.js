// The sample's features other than plots: roads, the river, a reserve, and buying stations with their buildings.
import { depthInReserve, riverMiddle, toDegrees } from './landscape.js';

const position = (metres) => toDegrees(metres).map((degrees) => Number(degrees.toFixed(6)));
const feature = (type, coordinates, properties) => ({ type: 'Feature', properties, geometry: { type, coordinates } });
const line = (points, properties) => feature('LineString', points.map(position), properties);
const polygon = (points, properties) => feature('Polygon', [[...points, points[0]].map(position)], properties);
const steps = (from, to, step) => Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);

const river = line(
  steps(0, 6600, 50).map((x) => [x, riverMiddle(x)]),
  { waterway: 'river', name: 'Synthetic river' },
);

/** Only the main road has a bridge. */
const roads = [
  line(
    [
      [1900, 0],
      [1950, 500],
      [2000, 1750],
      [2300, 2500],
      [1500, 3300],
      [900, 4950],
    ],
    { highway: 'secondary' },
  ),
  line(
    [
      [2300, 2500],
      [3500, 2950],
      [4200, 2550],
      [4900, 2050],
    ],
    { highway: 'unclassified' },
  ),
  line(
    [
      [3500, 2950],
      [3100, 3700],
    ],
    { highway: 'track' },
  ),
  line(
    [
      [1950, 500],
      [3300, 450],
      [5000, 800],
      [6400, 700],
    ],
    { highway: 'track' },
  ),
];

const STATIONS = [
  { id: 'station-a', at: [3520, 2900], side: 36 },
  { id: 'station-b', at: [1530, 3330], side: 18 },
  { id: 'station-c', at: [5200, 700], side: 0 },
];

/** The reserve's legal boundary, a little outside where its forest now begins. */
function reserve() {
  const edge = steps(1800, 6600, 400).map((x) => [
    x,
    steps(0, 4950, 25).find((y) => depthInReserve(x, y) > -40) ?? 4950,
  ]);
  return polygon([...edge, [6640, 4980], [1800, 4980]], { name: 'Synthetic forest reserve' });
}

export const vectors = {
  protectedAreas: ['protected-areas.geojson', [reserve()]],
  roads: ['roads.geojson', [...roads, river]],
  buildings: [
    'buildings.geojson',
    STATIONS.filter(({ side }) => side > 0).map(({ at: [x, y], side }) =>
      polygon(
        [
          [x, y],
          [x + side, y],
          [x + side, y + side],
          [x, y + side],
        ],
        { name: 'Synthetic store' },
      ),
    ),
  ],
};

export const facilities = STATIONS.map(({ id, at }) =>
  feature('Point', position(at), {
    'Facility ID': id,
    'Company Name': `Synthetic buying station ${id.at(-1).toUpperCase()}`,
    Commodity: 'cocoa',
  }),
);

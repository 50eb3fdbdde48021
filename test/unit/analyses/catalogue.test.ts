import { expect, onTestFinished, test } from 'vitest';
import { check } from '../../../src/index.js';
import { serveFolder } from '../../support/file-server.js';
import { feature, raster } from '../../support/terrain.js';

// The plot is in the tile that every set is probed by, so a name that is wrong is a failure.
const PLOT = feature({
  type: 'Polygon',
  coordinates: [
    [
      [-65, -5],
      [-64.999, -5],
      [-64.999, -4.999],
      [-65, -4.999],
      [-65, -5],
    ],
  ],
});
const HANSEN = '/storage.googleapis.com/earthenginepartners-hansen';
const WATER = '/storage.googleapis.com/global-surface-water/downloads2021';
const BIOMASS = '/dap.ceda.ac.uk/neodc/esacci/biomass/data/agb/maps/v7.0/geotiff';

/** The value of every cell of each file, by the name that its publisher gives it. */
const FILES = {
  [`${HANSEN}/GLADalert/C2/current/alertDate26_070W_10S_060W_00N.tif`]: 45,
  [`${HANSEN}/S2alert/alertDate/070W_10S_060W_00N.tif`]: 2600,
  [`${WATER}/seasonality/seasonality_70W_0Nv1_4_2021.tif`]: 3,
  [`${WATER}/transitions/transitions_70W_0Nv1_4_2021.tif`]: 5,
  '/libdrive.ethz.ch/index.php/s/cO8or7iOe5dT2Rt/download?path=%2F3deg_cogs&files=ETH_GlobalCanopyHeight_10m_2020_S06W066_Map.tif': 30,
};
for (const year of [2020, 2021, 2022, 2023, 2024]) {
  FILES[`${BIOMASS}/${year}/N00W070_ESACCI-BIOMASS-L4-AGB-MERGED-100m-${year}-fv7.0.tif`] = year === 2024 ? 200 : 300;
  FILES[`${BIOMASS}/${year}/N00W070_ESACCI-BIOMASS-L4-AGB_SD-MERGED-100m-${year}-fv7.0.tif`] = 50;
}

async function mirror() {
  const server = await serveFolder('no-such-folder', {
    intercept({ url }, response) {
      const value =
        FILES[url] ?? (/GFC2020|AnnualChange/.test(url) ? 1 : /Hansen_GFC|DeforestationYear/.test(url) ? 0 : undefined);
      if (value === undefined) return false;
      response.end(raster(() => value, { Cells: Uint16Array, origin: [-65.05, -4.95], cellSize: 0.001 }));
      return true;
    },
  });
  onTestFinished(() => server.close());
  return server;
}

test('the public maps gain the layers of each analysis, and the GLAD alerts', async () => {
  const options = { stats: ['luc_emissions', 'biodiversity', 'water'], alerts: true, to: '2026-12-01' };
  const { properties } = (await check(PLOT, { ...options, layersBaseUrl: (await mirror()).url })).features[0];
  const { area } = properties;
  expect(properties).toMatchObject({
    unread_layers: [],
    deforestation_start: '2026-02-12',
    deforestation_end: '2026-02-14',
    luc_tco2e: expect.closeTo(434.28 * area, 4),
    luc_uncertainty_sd: expect.closeTo(108.57 * area, 4),
    annual_chm: { 2020: expect.closeTo(30, 6) },
    seasonal_water_area: expect.closeTo(area, 6),
    water_gain_area: expect.closeTo(area, 6),
  });
});

test('a plain check asks for none of them', async () => {
  const server = await mirror();
  const { features } = await check(PLOT, { layersBaseUrl: server.url });
  expect(features[0].properties.deforestation_alert).toBe('no deforestation');
  expect(server.requests.filter(({ url }) => url in FILES)).toEqual([]);
});

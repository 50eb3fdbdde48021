// The public maps beyond forest and yearly loss. Each joins the built-in stack only when it is asked for.
import { today } from '../../geo/days.js';
import type { TileSet } from '../../raster/mosaic-source.js';
import type { Layer } from './types.js';

/** A place in the Amazon, which every set has a tile for. */
const PROBE: [number, number] = [-65, -5];
const BIOMASS_YEARS = [2020, 2021, 2022, 2023, 2024];
/** The yearly loss maps end before this year. */
const FIRST_ALERT_YEAR = 2026;
const GLAD = 'https://storage.googleapis.com/earthenginepartners-hansen';
const GLAD_TILE = '{west:000E}_{south:00N}_{east:000E}_{north:00N}';
const GLAD_CREDIT = 'Global Land Analysis and Discovery, University of Maryland (CC BY 4.0)';

const tiles = (template: TileSet['template']): TileSet => ({ template, probe: PROBE });

function biomass(year: number): Layer<string> {
  const file = (variable: string): TileSet =>
    tiles(
      `https://dap.ceda.ac.uk/neodc/esacci/biomass/data/agb/maps/v7.0/geotiff/${year}/` +
        `{lat:N00}{lon:E000}_ESACCI-BIOMASS-L4-${variable}-MERGED-100m-${year}-fv7.0.tif`,
    );
  return {
    id: `esa-cci-biomass-${year}`,
    role: 'biomass',
    year,
    source: file('AGB'),
    nodata: 65535,
    error: { source: file('AGB_SD'), nodata: 65535 },
    version: 'v7.0',
    credit: 'Santoro and Cartus: ESA Biomass Climate Change Initiative',
  };
}

const CANOPY: Layer<string> = {
  id: 'eth-canopy-height-2020',
  role: 'canopy_height',
  year: 2020,
  source: {
    ...tiles(
      'https://libdrive.ethz.ch/index.php/s/cO8or7iOe5dT2Rt/download?path=%2F3deg_cogs&files=' +
        'ETH_GlobalCanopyHeight_10m_2020_{lat:N00}{lon:E000}_Map.tif',
    ),
    tileSize: 3,
    corner: 'sw',
  },
  nodata: 255,
  version: '2020',
  credit: 'Lang, Jetz, Schindler and Wegner: ETH Global Canopy Height (CC BY 4.0)',
};

function water(name: 'seasonality' | 'transitions'): Layer<string> {
  const folder = `https://storage.googleapis.com/global-surface-water/downloads2021/${name}`;
  return {
    id: `jrc-water-${name}`,
    role: `water_${name}`,
    source: tiles(`${folder}/${name}_{lon:0E}_{lat:0N}v1_4_2021.tif`),
    nodata: 255,
    version: '1.4',
    credit: 'Source: EC JRC/Google',
  };
}

function landsatAlerts(year: number): Layer<string> {
  // A year's files move out of `current` some time after it ends.
  const folders = ['current', `${year}/final`];
  return {
    id: `glad-l-${year}`,
    role: 'loss',
    source: tiles(folders.map((folder) => `${GLAD}/GLADalert/C2/${folder}/alertDate${year % 100}_${GLAD_TILE}.tif`)),
    nodata: null,
    dates: { encoding: 'dayOfYear', year },
    covers: [`${year}-01-01`, [`${year}-12-31`, today()].sort()[0]],
    version: 'Collection 2',
    credit: GLAD_CREDIT,
  };
}

function alerts(): Layer<string>[] {
  const years = Number(today().slice(0, 4)) + 1 - FIRST_ALERT_YEAR;
  const sentinel: Layer<string> = {
    id: 'glad-s2',
    role: 'loss',
    source: tiles(`${GLAD}/S2alert/alertDate/${GLAD_TILE}.tif`),
    nodata: null,
    dates: { encoding: 'days', epoch: '2018-12-31' },
    covers: ['2019-01-01', today()],
    credit: GLAD_CREDIT,
  };
  return [...Array.from({ length: years }, (_, index) => landsatAlerts(FIRST_ALERT_YEAR + index)), sentinel];
}

export function catalogueLayers(stats: readonly string[], withAlerts: boolean): Layer<string>[] {
  return [
    ...(withAlerts ? alerts() : []),
    ...(stats.includes('luc_emissions') ? BIOMASS_YEARS.map(biomass) : []),
    ...(stats.includes('biodiversity') ? [CANOPY] : []),
    ...(stats.includes('water') ? [water('seasonality'), water('transitions')] : []),
  ];
}

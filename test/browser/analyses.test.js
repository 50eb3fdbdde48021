import { expect } from '@esm-bundle/chai';
import { aggregate, check, supplySheds, validateLocations } from '../../dist/browser/index.js';

const sample = (file) => `${location.origin}/dist/demo/sample/${file}`;
const layers = sample('stack.json');

describe('the analyses in a page', () => {
  it('finds emissions, biodiversity and water', async () => {
    const { features } = await check(sample('plots.geojson'), {
      layers,
      stats: ['luc_emissions', 'biodiversity', 'water'],
    });
    const total = aggregate(features).properties;
    // The sample's forest holds some 250 t of biomass a hectare.
    expect(total.luc_tco2e / total.noncompliance_area).to.be.within(450, 650);
    expect(total.diversity_score).to.be.within(0.3, 0.5);
    expect(total.protected_area).to.be.above(50);
    expect(features.every(({ properties }) => properties.water_distance !== null)).to.equal(true);
  });

  it('draws sheds over roads, screens their plots, and checks the facilities', async () => {
    const { features, sheds } = await supplySheds(sample('facilities.geojson'), { layers, travelTimes: [10] });
    expect(sheds.map(({ properties }) => properties.facility_id)).to.eql(['station-a', 'station-b', 'station-c']);
    expect(features).to.have.length(sheds.reduce((sum, { properties }) => sum + properties.plot_count, 0));
    expect(structuredClone(features[0]).geometry.type).to.equal('Polygon');
    const ranked = await validateLocations(sample('facilities.geojson'), { layers, locationType: 'facility' });
    expect(ranked.features.map(({ properties }) => properties.confidence_score)).to.eql([1, 0.863, 0.713]);
  });
});

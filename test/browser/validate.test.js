import { expect } from '@esm-bundle/chai';
import { normalize, repair, validate } from '../../dist/browser/index.js';
import { BOW_TIE, feature, polygon, square } from '../support/plot-shapes.js';

describe('normalize, validate and repair in a page', () => {
  it('finds countries and towns offline', async () => {
    const table = 'id,produit,adresse,lat,lon\n007,Cacao,,6.123457,-5.512341\n008,Café,"Kumasi, Ghana",,\n';
    const { features } = (await normalize(new File([table], 'plots.csv'))).normalized_geojson;
    expect(features.map(({ properties: p }) => [p.plotid, p.commodity_type, p.country_code, p.geocoded])).to.eql([
      ['007', 'cocoa', 'CI', null],
      ['008', 'coffee', 'GH', 'town'],
    ]);
  });

  it('finds faults and mends them', async () => {
    const checked = await validate([feature(BOW_TIE), feature(polygon(square(500, 0), square(520, 20, 50)))]);
    expect(checked.properties.issue_counts).to.include({ self_intersection: 1, hole: 1 });
    const repaired = await repair(checked);
    expect(repaired.changes).to.have.length(2);
    expect((await validate(repaired)).properties.with_errors).to.equal(0);
  });
});

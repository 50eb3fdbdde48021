import { html, nothing, type TemplateResult } from 'lit';
import { AREA_UNITS } from '../../plots/mapping/units.js';
import type { Commodity } from '../../plots/normalize/types.js';
import type { ValidateOptions } from '../../plots/validate/types.js';
import { selectField, textField, type Choices } from '../base/fields.js';
import type { Text } from '../text/text.js';

export function commodityChoices(text: Text): Choices<Commodity> {
  const names = ['cattle', 'cocoa', 'coffee', 'palm', 'rubber', 'soy', 'timber'] as const;
  return names.map((name) => [name, text.say(`commodity.${name}`)]);
}

type Chosen =
  | 'locationType'
  | 'commodityType'
  | 'axisOrder'
  | 'numberedColumns'
  | 'decimal'
  | 'areaUnit'
  | 'dateOrder'
  | 'separator';
type Typed = 'country' | 'crs' | 'encoding' | 'sheet';

/** What a file may leave open. With `askColumns` the location's columns can be typed, as none could be listed. */
export function optionFields(
  text: Text,
  options: ValidateOptions,
  change: (options: ValidateOptions) => void,
  askColumns: boolean,
): TemplateResult {
  const field = (name: Chosen | Typed): Parameters<typeof textField>[0] => ({
    name,
    label: text.say(`option.${name}`),
    value: options[name]?.toString(),
    change: (value) => change({ ...options, [name]: value || undefined }),
  });
  const chosen = (name: Chosen, choices: Choices<string>): TemplateResult =>
    selectField({ ...field(name), choices: [['', text.say('option.detect')], ...choices] });
  const typed = (name: Typed, placeholder = text.say('option.detect')): TemplateResult =>
    textField({ ...field(name), placeholder });
  const column = (name: 'geometry' | 'latitude' | 'longitude'): TemplateResult =>
    textField({
      name,
      label: text.say('option.column', { field: text.say(`field.${name}`) }),
      value: options.mapping?.[name] ?? '',
      change: (value) => change({ ...options, mapping: { ...options.mapping, [name]: value || undefined } }),
    });
  return html`<div class="fields">
    ${chosen('locationType', [
      ['plot', text.say('option.plots')],
      ['facility', text.say('option.facilities')],
    ])}
    ${chosen('commodityType', commodityChoices(text))} ${typed('country')} ${typed('crs', 'EPSG:32630')}
    ${chosen('axisOrder', [
      ['lon-lat', text.say('option.lon-lat')],
      ['lat-lon', text.say('option.lat-lon')],
    ])}
    ${chosen('numberedColumns', [
      ['corners', text.say('option.corners')],
      ['plots', text.say('option.separate')],
    ])}
    ${chosen('decimal', [
      ['.', '1,234.5'],
      [',', '1.234,5'],
    ])}
    ${chosen(
      'areaUnit',
      Object.keys(AREA_UNITS).map((unit) => [unit, unit.replace('2', '²')]),
    )}
    ${chosen('dateOrder', [
      ['dmy', '31/12/2025'],
      ['mdy', '12/31/2025'],
    ])}
    ${chosen('separator', [
      [',', 'a,b'],
      [';', 'a;b'],
      ['\t', 'a⇥b'],
      ['|', 'a|b'],
    ])}
    ${typed('encoding', 'windows-1252')} ${typed('sheet')}
    ${askColumns ? [column('geometry'), column('latitude'), column('longitude')] : nothing}
  </div>`;
}

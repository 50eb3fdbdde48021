import { expect, test } from 'vitest';
import { libraryText } from '../../../src/components/base/notices.js';

test.each([
  ['give the order with --axis-order.', 'give the order.'],
  [
    'name them with --column latitude=NAME --column longitude=NAME; for facilities give --type facility',
    'name them with the fields for the latitude and longitude columns; for facilities give “type: facility”',
  ],
  [
    'choose with --column geometry=NAME, or read each as a plot with --numbered-columns plots',
    'choose with the field for the outline column, or read each as a plot with “numbered columns: plots”',
  ],
])('a page words the flags in "%s"', (message, shown) => expect(libraryText(message).values).toEqual([shown]));

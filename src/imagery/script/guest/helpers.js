// The globals that an evalscript finds. This module runs inside QuickJS, and the compiler reads the same text, so
// keep to its subset. Every top-level name is exported, as that is how the compiler looks one up.

export const SampleType = {
  AUTO: 'AUTO',
  INT8: 'INT8',
  UINT8: 'UINT8',
  INT16: 'INT16',
  UINT16: 'UINT16',
  FLOAT32: 'FLOAT32',
};
export const Mosaicking = { SIMPLE: 'SIMPLE', ORBIT: 'ORBIT', TILE: 'TILE' };
export const JAVA_DOUBLE_MAX_VAL = Number.MAX_VALUE;

export function index(x, y) {
  return x + y === 0 ? 0 : (x - y) / (x + y);
}

export function inverse(x) {
  return x === 0 ? JAVA_DOUBLE_MAX_VAL : 1 / x;
}

export function int2rgb(colour) {
  return [(colour >> 16) & 255, (colour >> 8) & 255, colour & 255];
}

export function rgb2int(rgb) {
  return (rgb[0] << 16) | (rgb[1] << 8) | rgb[2];
}

export function normalizeRGB(rgb) {
  return rgb.map((channel) => channel / 255);
}

export function combine(first, second, alpha) {
  if (!Array.isArray(first)) return alpha * first + (1 - alpha) * second;
  return first.map((channel, i) => alpha * channel + (1 - alpha) * second[i]);
}

export function valueMap(value, limits, values) {
  if (limits === undefined) return value;
  for (let i = 0; i < limits.length; i++) {
    if (value <= limits[i]) return values[i];
  }
  return values[values.length - 1];
}

export function valueInterpolate(value, limits, values) {
  if (limits === undefined) return value;
  let low = limits[0];
  let high = low;
  let from = values[0];
  let to = from;
  for (let i = 1; i < limits.length; i++) {
    if (value > limits[i - 1]) {
      low = limits[i - 1];
      high = limits[i];
      from = values[i - 1];
      to = values[i];
    }
  }
  const atEnd = value >= high || value <= low;
  const share = (value - low) / (high - low);
  if (!Array.isArray(values[0])) return atEnd ? to : from + (to - from) * share;
  const mixed = [];
  for (let i = 0; i < values[0].length; i++) mixed.push(atEnd ? to[i] : from[i] + (to[i] - from[i]) * share);
  return mixed;
}

export const colorBlend = valueInterpolate;

export function decodeL8C2Qa(value) {
  const decoded = {};
  const flags = ['fill', 'dilatedCloud', 'cirrus', 'cloud', 'cloudShadow', 'snow', 'clear', 'water'];
  flags.forEach((name, bit) => (decoded[name] = (value >> bit) & 1));
  const pairs = ['cloudConfidence', 'cloudShadowConfidence', 'snowIceConfidence', 'cirrusConfidence'];
  pairs.forEach((name, pair) => (decoded[name] = (value >> (8 + 2 * pair)) & 3));
  return decoded;
}

/** The OLCI level 1 flags, from the highest bit down. */
export const _OLCI_FLAGS = [
  ...'land coastline fresh_inland_water tidal_region bright straylight_risk invalid'.split(' '),
  ...'cosmetic duplicated sun_glint_risk dubious'.split(' '),
  ...Array.from({ length: 21 }, (_, band) => `saturatedB${String(band + 1).padStart(2, '0')}`),
];

export function decodeS3OLCIQualityFlags(value) {
  const decoded = {};
  _OLCI_FLAGS.forEach((name, place) => (decoded[name] = (value >>> (31 - place)) & 1));
  return decoded;
}

export function _stops(values, colours) {
  return values.map((value, i) => [value, colours[i]]);
}

export const redTemperature = _stops([1, 0.525, 0.3, 0.25, 0], [0x000000, 0xae0000, 0xff6e00, 0xff8600, 0xffffff]);
export const greenWhite = _stops([1, 0.6, 0.3, 0], [0x000000, 0x006600, 0x80b300, 0xffffff]);
export const blueRed = _stops(
  [1, 0.875, 0.625, 0.375, 0.125, 0],
  [0x000080, 0x0000ff, 0x00ffff, 0xffff00, 0xff0000, 0x800000],
);
export const oceanColor = _stops(
  [
    0, 0.0471, 0.098, 0.149, 0.2, 0.2471, 0.298, 0.349, 0.4, 0.4471, 0.498, 0.549, 0.6, 0.6471, 0.698, 0.749, 0.8,
    0.8471, 0.898, 0.949, 1,
  ],
  [
    0x93006c, 0x6f0090, 0x4800b7, 0x2100de, 0x000aff, 0x004aff, 0x0090ff, 0x00d5ff, 0x00ffd7, 0x00ff77, 0x00ff0f,
    0x60ff00, 0xc8ff00, 0xffeb00, 0xffb700, 0xff8300, 0xff4f00, 0xff1f00, 0xe60000, 0xa50000, 0x690000,
  ].map((colour) => normalizeRGB(int2rgb(colour))),
);

/** Channels in 0..255, from a hex number or a triple in 0..1. */
export function _channels(colour) {
  return Array.isArray(colour) ? colour.map((channel) => channel * 255) : int2rgb(colour);
}

export function _reversed(list) {
  return list.map((_, i) => list[list.length - 1 - i]);
}

export function _rising(stops) {
  return stops[0][0] > stops[stops.length - 1][0] ? _reversed(stops) : stops;
}

/** The same stops, with the colours in the opposite order. */
export function _flipped(stops) {
  return stops.map((stop, i) => [stop[0], stops[stops.length - 1 - i][1]]);
}

export class ColorMapVisualizer {
  constructor(stops) {
    this.limits = stops.map((stop) => stop[0]);
    this.colours = stops.map((stop) => _channels(stop[1]));
  }
  process(value) {
    let colour = this.colours[0];
    for (let i = 1; i < this.limits.length; i++) {
      if (value >= this.limits[i]) colour = this.colours[i];
    }
    return [colour[0] / 255, colour[1] / 255, colour[2] / 255];
  }
  static createDefaultColorMap() {
    const limits = [-1, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
    const colours = [
      0x000000, 0xff0000, 0x9a0000, 0x660000, 0xffff33, 0xcccc33, 0x666600, 0x33ffff, 0x33cccc, 0x006666, 0x33ff33,
      0x33cc33, 0x006600,
    ];
    return new ColorMapVisualizer(_stops(limits, colours));
  }
}

export class ColorRampVisualizer {
  constructor(stops, min, max) {
    const rising = _rising(stops);
    const first = rising[0][0];
    const last = rising[rising.length - 1][0];
    const low = min ?? first;
    const span = (max ?? last) - low;
    const moved = rising.map((stop) => [low + ((stop[0] - first) / (last - first)) * span, stop[1]]);
    this.stops = min === undefined && max === undefined ? rising : _rising(moved);
    this.limits = this.stops.map((stop) => stop[0]);
    this.colours = this.stops.map((stop) => _channels(stop[1]));
  }
  process(value) {
    // A stop given as a triple can come back from × 255 a hair under its whole number.
    return valueInterpolate(value, this.limits, this.colours).map((channel) => Math.floor(channel + 1e-9) / 255);
  }
  inverse() {
    const ends = this.limits[0] + this.limits[this.limits.length - 1];
    return new ColorRampVisualizer(this.stops.map((stop) => [ends - stop[0], stop[1]]));
  }
  // Sentinel Hub's published values for these three come from the tables' colours read from 0 upwards.
  static createRedTemperature(min, max) {
    return new ColorRampVisualizer(_flipped(redTemperature), min, max);
  }
  static createWhiteGreen(min, max) {
    return new ColorRampVisualizer(_flipped(greenWhite), min, max);
  }
  static createBlueRed(min, max) {
    return new ColorRampVisualizer(_flipped(blueRed), min, max);
  }
  static createOceanColor(min, max) {
    return new ColorRampVisualizer(oceanColor, min, max);
  }
}

export class ColorGradientVisualizer {
  constructor(stops, min = 0, max = 1) {
    const placed = _rising(stops.map((stop) => [min * stop[0] + max * (1 - stop[0]), stop[1]]));
    this.limits = placed.map((stop) => stop[0]);
    this.colours = placed.map((stop) => _channels(stop[1]));
  }
  process(value) {
    return valueInterpolate(value, this.limits, this.colours).map((channel) => Math.round(channel) / 255);
  }
  static createRedTemperature(min, max) {
    return new ColorGradientVisualizer(redTemperature, min, max);
  }
  static createWhiteGreen(min, max) {
    return new ColorGradientVisualizer(greenWhite, min, max);
  }
  static createBlueRed(min, max) {
    return new ColorGradientVisualizer(blueRed, min, max);
  }
}

export function _stretch(min = 0, max = 1, gain = 1, offset = 0, gamma = 1) {
  return { min, max, gain, offset, gamma };
}

export function _stretched(value, { min, max, gain, offset, gamma }, compress) {
  let level = Math.max(0, (gain * (value - min)) / (max - min) + offset);
  if (gamma !== 1) level = Math.pow(level, gamma);
  if (compress && max > 0 && max < 1 && level > 0.92) level = 0.92 + ((level - 0.92) * 0.08) / 1.08;
  return Math.min(1, level);
}

export class DefaultVisualizer {
  constructor(...settings) {
    this.stretch = _stretch(...settings);
  }
  process(value) {
    return _stretched(value, this.stretch, false);
  }
}

export class HighlightCompressVisualizer {
  constructor(...settings) {
    this.stretch = _stretch(...settings);
  }
  process(value) {
    return _stretched(value, this.stretch, true);
  }
}

export class HighlightCompressVisualizerSingle {
  constructor(...settings) {
    this.stretch = _stretch(...settings);
  }
  process(value) {
    return [_stretched(value, this.stretch, true)];
  }
}

export class Identity {
  process(value) {
    return Array.isArray(value) ? value : [value];
  }
}

export function _processList(values) {
  return values.map((value, i) => this.process(value, i));
}

for (const visualizer of [
  ColorMapVisualizer,
  ColorRampVisualizer,
  ColorGradientVisualizer,
  DefaultVisualizer,
  HighlightCompressVisualizer,
  HighlightCompressVisualizerSingle,
  Identity,
]) {
  visualizer.prototype.processList = _processList;
}

export function _ignore() {}

export const console = { log: _ignore, info: _ignore, warn: _ignore, error: _ignore, debug: _ignore };

import { LIMITS } from './limits.js';
import { columnsOf, filledValues, freeColumns, rankColumns, shareOf } from './mapping/choose.js';
import type { Column, ColumnChoice, ColumnChoices } from './mapping/fields.js';
import { readHeader } from './mapping/headers.js';
import { overridesFor } from './mapping/overrides.js';
import { headerScore } from './mapping/rules.js';
import { AREA, parseAmount, scale, unitIn } from './mapping/units.js';
import type { ReadOptions } from './options.js';
import { earlierError, GEOCODED, inputProperties, isGeocoded, isOwnOutput, settledArea } from './own-output.js';
import type { Plot } from './plot.js';
import { isObject, textOf } from './text/fold.js';
import { decimalMarkOf, type DecimalMark } from './text/numbers.js';

/** Columns are chosen from this many features at the start of a file. */
export const SAMPLE_SIZE = 200;

/** A column that scores less, such as a name, only stands in for an identifier and stays among the properties. */
const TRUE_IDENTIFIER = 0.7;

export type PlotIdentity = Omit<Plot, 'geometry'>;

/** What a reader knows beyond the features themselves. */
export interface IdentifierHints {
  choices?: ColumnChoices;
  decimal?: DecimalMark;
}

/** The identifier column. One that repeats its values must have a header that leaves no doubt. */
function chooseIdColumn(columns: readonly Column[]): ColumnChoice | undefined {
  return rankColumns(columns, 'plotid', (column, score) => {
    const values = filledValues(column);
    if (values.length === 0) return 0;
    if (score === 1) return score;
    const distinct = new Set(values).size / values.length;
    if (score < TRUE_IDENTIFIER) return distinct === 1 ? score : 0;
    return distinct >= 0.5 ? score : Math.min(score, score > 0.9 ? 0.8 : 0.49);
  })[0];
}

function chooseAreaColumn(columns: readonly Column[]): ColumnChoice | undefined {
  // "Area" may as well hold the name of a district.
  return rankColumns(columns, 'area', (column, score) => {
    if (filledValues(column).length === 0) return score * 0.6;
    // "Has" is short for hectares in Spanish, and starts a question in English.
    if (/^has[ _]/i.test(column.name) && shareOf(column, (text) => /^[01]$/.test(text)) === 1) return 0;
    return shareOf(column, (text) => /^[^\p{L}]*\d/u.test(text)) >= 0.5 ? score : 0;
  })[0];
}

function isTooDeep(value: unknown, levelsLeft: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levelsLeft === 0 || Object.values(value).some((inner) => isTooDeep(inner, levelsLeft - 1));
}

/** Finds each feature's identifier and declared area. It is built once for a file, from its first features. */
export class PlotIdentifier {
  /** The columns of the sample. */
  readonly columns: Column[];
  /** The choices for `plotid` and `area`, with any that the user or the reader made. */
  readonly choices: ColumnChoices;
  /** The decimal mark, where the options or the file show it. */
  readonly decimal: DecimalMark | undefined;
  /** The same, where the options or the areas themselves show it. */
  private readonly areaDecimal: DecimalMark | undefined;
  private readonly unitColumn: string | undefined;
  private readonly idLeavesProperties: boolean;
  private areaWarned = false;

  constructor(
    sample: readonly { properties?: unknown; id?: unknown }[],
    private readonly options: ReadOptions = {},
    hints: IdentifierHints = {},
  ) {
    const given = sample.slice(0, SAMPLE_SIZE).map(({ properties }) => (isObject(properties) ? properties : {}));
    this.columns = columnsOf(given.map(inputProperties));
    const names = this.columns.map((column) => column.name);
    const choices = { ...hints.choices, ...overridesFor(names, options.mapping) };
    if (!choices.plotid && options.mapping?.plotid !== null && !given.some(isOwnOutput)) {
      const found = chooseIdColumn(freeColumns(this.columns, choices));
      const hasFeatureIds = sample.length > 0 && textOf(sample[0].id) !== '';
      if (found && (found.confidence >= TRUE_IDENTIFIER || !hasFeatureIds)) choices.plotid = found;
    }
    const area =
      choices.area ?? (options.mapping?.area === null ? null : chooseAreaColumn(freeColumns(this.columns, choices)));
    if (area) choices.area = { ...area, unit: options.areaUnit ?? unitIn(area.column, AREA) ?? 'ha' };
    const areas = this.columns.find((column) => column.name === area?.column)?.values ?? [];
    this.choices = choices;
    this.areaDecimal = options.decimal ?? decimalMarkOf(areas);
    this.decimal = this.areaDecimal ?? hints.decimal;
    this.unitColumn = area && !options.areaUnit && !unitIn(area.column, AREA) ? this.findUnitColumn() : undefined;
    const id = choices.plotid;
    this.idLeavesProperties = !!id && (id.source === 'user' || headerScore(id.column, 'plotid') >= TRUE_IDENTIFIER);
  }

  /**
   * `position` counts from 1. `isPoint` tells that the geometry holds a point, which is screened as a circle of its
   * declared area: an area that cannot be read is then an error.
   */
  identify(given: unknown, featureId: unknown, position: number, isPoint = false): PlotIdentity {
    const outer = isObject(given) ? given : {};
    const own = isOwnOutput(outer);
    const input = inputProperties(outer);
    const idColumn = this.choices.plotid?.column;
    const inColumn = idColumn === undefined ? '' : textOf(input[idColumn]);
    const plotid = inColumn || (own ? textOf(outer.plotid) : '') || textOf(featureId) || String(position);
    const plot: PlotIdentity = { plotid, properties: input, declaredArea: null };
    if (idColumn !== undefined && this.idLeavesProperties && (inColumn || !isTooDeep(input[idColumn], 0))) {
      const { [idColumn]: _id, ...others } = input; // eslint-disable-line @typescript-eslint/no-unused-vars
      plot.properties = others;
    }
    if (isTooDeep(plot.properties, LIMITS.nesting)) {
      const message = `The properties are nested more than ${LIMITS.nesting} levels deep.`;
      return { ...plot, properties: {}, error: { code: 'unreadable', message } };
    }

    const overridden = this.options.areaUnit ?? this.options.decimal ?? this.options.mapping?.area;
    const settled = own && overridden === undefined ? settledArea(outer) : undefined;
    const area = settled === undefined ? this.declaredArea(input) : settled;
    if (typeof area !== 'string') plot.declaredArea = area;
    else if (isPoint) plot.error = { code: 'invalid_area', message: `The declared area ${area}.` };
    else this.warnOfArea(plotid, area);

    const earlier = own ? earlierError(outer) : undefined;
    const stillHolds =
      earlier?.code === 'unreadable' || (earlier?.code === 'invalid_area' && settled === null && isPoint);
    if (stillHolds) plot.error = earlier;
    if (isPoint && (isGeocoded(outer) || isGeocoded(input))) plot.error = GEOCODED;
    return plot;
  }

  /** Hectares, null if none are stated, or what is wrong with the value. */
  declaredArea(properties: Record<string, unknown>): number | null | string {
    const chosen = this.choices.area;
    const amount = chosen && parseAmount(properties[chosen.column], AREA, this.decimal);
    if (!amount) return null;
    if ('fault' in amount) return amount.fault;
    const beside = this.unitColumn === undefined ? undefined : unitIn(textOf(properties[this.unitColumn]), AREA);
    const unit = amount.unit ?? beside ?? chosen.unit ?? 'ha';
    if (!Object.hasOwn(AREA.factors, unit))
      return `is in "${unit}", which is not among the units that are converted; give it in hectares`;
    // Coordinates come from a device, whatever mark the typist uses, and 8.500 m² taken as 8.5 would screen no land.
    const doubted = unit === 'm2' && parseAmount(properties[chosen.column], AREA, this.areaDecimal);
    if (doubted && 'fault' in doubted) return doubted.fault;
    // Forms write 0 where nothing was entered.
    return amount.value === 0 ? null : scale(amount.value, AREA.factors[unit]);
  }

  private findUnitColumn(): string | undefined {
    const holdsUnits = (column: Column): boolean =>
      shareOf(column, (text) => text.length < 16 && !/^\d/.test(text) && unitIn(text, AREA) !== undefined) >= 0.8;
    return this.columns.find((column) => readHeader(column.name).concepts.includes('unit') && holdsUnits(column))?.name;
  }

  private warnOfArea(plotid: string, fault: string): void {
    if (!this.areaWarned) this.options.onWarning?.(`plot ${plotid}: the declared area ${fault}`);
    this.areaWarned = true;
  }
}

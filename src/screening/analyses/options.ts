import type { PlotInput } from '../../plots/options.js';

/** A number with its unit, such as `{ value: 200, unit: 'kg/ha' }`. */
export interface Quantity {
  value: number;
  unit: string;
}

/** Farm data for a year, which holds for every plot of a run. Keys that are not named here are allowed and not counted. */
export interface InputPayload {
  cft_payload?: {
    crop?: { yield?: Quantity; [key: string]: unknown };
    /** `size` turns amounts for the whole farm into rates. `climate` is `wet`, `dry` or the name of an IPCC zone. */
    farm?: { size?: Quantity; climate?: string; [key: string]: unknown };
    fertilisers?: { type: string; application_rate: Quantity; nitrogen_percent?: number; [key: string]: unknown }[];
    machinery?: { fuel_type: string; fuel_consumption: Quantity; [key: string]: unknown }[];
    [key: string]: unknown;
  };
  [key: string]: unknown;
}

/** The options of the analyses that `stats` asks for. */
export interface AnalysisOptions {
  /** How an emission is spread over the 20 years from the loss. Default `linear`. */
  discounting?: 'linear' | 'equal';
  /** The year whose share the yearly figures give. Default: the last year of the window. */
  reportingYear?: number;
  /** Adds the emissions of fertiliser, urea and fuel in `inputPayload`. */
  nonBiomass?: boolean;
  /** Farm data, or its JSON. */
  inputPayload?: InputPayload | string;
  /** The IPCC report whose 100-year warming potentials are used. Default `AR6`. */
  gwp?: 'AR4' | 'AR5' | 'AR6';
  /** Polygons of protected areas, in any format that plots may have. Default: the stack's. */
  protectedAreas?: PlotInput;
  /** How far around a plot forest counts for its connectivity, in metres. Default 1000. */
  connectivityRadius?: number;
  /** How far from a plot water is looked for, in metres. Default 5000. */
  waterRadius?: number;
}

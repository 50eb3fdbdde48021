import type { FileInput } from '../../core/byte-source.js';
import type { RunOptions } from '../../core/run.js';
import type { NormalizeOptions } from '../../plots/normalize/types.js';
import type { PlotInput } from '../../plots/options.js';
import type { RasterCache } from '../../raster/sources/cache.js';
import type { SourceOptions } from '../../raster/sources/open.js';
import type { LayerStack } from '../../screening/stack/types.js';

/** Why a plot may go into a statement, or stay out, only by the user's decision. */
export type Concern =
  /** Its alert is critical. */
  | 'critical'
  /** Its alert is non-critical, which does not mean allowed. */
  | 'non-critical'
  /** It has no alert, a layer could not be read there, or the window starts after the cut-off. */
  | 'unassessed'
  /** The EU Information System would refuse it as it is. */
  | 'invalid'
  /** Its place was looked up from a name or an address. */
  | 'geocoded'
  /** Its outline comes from a model, not from the producer. */
  | 'modelled';

export type Action = 'include' | 'exclude';

export interface Decision {
  plotid: string;
  /** The plot's position in the results, from 0. Needed only where plots share an identifier. */
  index?: number;
  action: Action;
  /** The user's reason, for the audit trail. */
  note?: string;
  /** That the outline was confirmed on the ground or by the producer. A modelled plot cannot go in without it. */
  confirmed?: boolean;
  /** The concerns that the user saw. If a later screening adds one, a decision to include no longer holds. */
  concerns?: Concern[];
}

export interface Party {
  name?: string;
  address?: string;
  /** ISO 3166-1 alpha-2. */
  country?: string;
  email?: string;
  eori?: string;
}

export interface Goods {
  /** 2 to 10 digits of the Harmonized System. */
  hsHeading?: string;
  descriptionOfGoods?: string;
  /** Kilograms. */
  netWeight?: number;
  supplementaryUnit?: number;
  supplementaryUnitQualifier?: string;
  /** Required for wood. */
  speciesInfo?: { scientificName?: string; commonName?: string }[];
  /** The plots that it comes from. Default: all but those that name another commodity. */
  plotids?: string[];
}

/** What only the operator knows. Names follow the EU Information System. Anything may be left for later. */
export interface Statement {
  operator?: Party;
  /** Default `OPERATOR`. */
  operatorRole?: 'OPERATOR' | 'REPRESENTATIVE_OPERATOR';
  representedOperator?: Party;
  activityType?: 'IMPORT' | 'EXPORT' | 'DOMESTIC';
  internalReferenceNumber?: string;
  countryOfActivity?: string;
  borderCrossCountry?: string;
  comment?: string;
  /** Default false. */
  geoLocationConfidential?: boolean;
  /** Default: one for each HS code or commodity that the plots name. */
  commodities?: Goods[];
  /** For plots that name no producer. */
  producerName?: string;
}

/** Give the options that the plots were read with too: they settle which columns name the producers and the goods. */
export interface ReviewOptions extends Omit<NormalizeOptions, 'locationType' | 'geocoder' | 'languageModel'> {
  statement?: Statement;
  /** Decisions on single plots. Any plot may be excluded. */
  decisions?: Decision[];
  /**
   * Decisions on all other plots with a concern. A plot is left out if any of its concerns says `exclude`, and put in
   * if all say `include` and it can go in. Modelled plots go in only one by one, confirmed.
   */
  decideAll?: Partial<Record<Concern, Action>>;
}

export interface ReviewedPlot {
  index: number;
  plotid: string;
  concerns: { kind: Concern; message: string }[];
  /** False if the EU would refuse any file with this plot, or its point is no geolocation. */
  canInclude: boolean;
  /** What including it does to its outline, such as cutting it into parts without holes. */
  changes: string[];
  /** Null while undecided. */
  action: Action | null;
  note?: string;
  confirmed?: boolean;
  /** Whether the decision was on this plot or on all with its concerns. */
  decidedFor?: 'plot' | 'concern';
}

export interface FieldProblem {
  /** A path in `Statement`, such as `commodities.0.netWeight`. */
  field: string;
  message: string;
}

export interface StatementReview {
  /** The plots with a concern or a decision, in the order of the results. */
  plots: ReviewedPlot[];
  included: number;
  excluded: number;
  /** A pack can be made once this is 0 and `refused` is empty. */
  undecided: number;
  /** Fields that the EU needs and that are empty. The pack lists them. */
  missing: FieldProblem[];
  /** Fields whose value the EU would refuse. */
  refused: FieldProblem[];
}

interface LayerOptions extends SourceOptions {
  cache?: RasterCache;
  workers?: number;
}

export interface PackOptions extends ReviewOptions, LayerOptions {
  /** The file or files that the plots were read from. The pack holds a copy of each, and its hash. */
  input?: FileInput | FileInput[];
  /** The stack that was given to `check`, for the pictures of loss. Default: the one that the results name. */
  layers?: LayerStack | FileInput;
}

export interface VerifyOptions extends RunOptions, LayerOptions {
  /** The protected areas that `check` was given, if they have moved or were no path or URL. */
  protectedAreas?: PlotInput;
  /** Your own copy of the input, to compare with the one that the pack was made from. */
  input?: FileInput | FileInput[];
  /** The stack, if its rasters are no longer where the manifest says or were given as `File`s. */
  layers?: LayerStack | FileInput;
}

export interface Difference {
  /** A file of the pack, or `input`. */
  file: string;
  plotid?: string;
  /** A dotted path in the plot's results. */
  field?: string;
  message: string;
}

export interface Verification {
  /** `inconclusive`: nothing differs, but a layer could not be read, so some plots were not compared. */
  outcome: 'verified' | 'different' | 'inconclusive';
  /** How many plots were computed again and compared. */
  compared: number;
  differences: Difference[];
  /** What a reader should know, though it is no difference. */
  notes: string[];
}

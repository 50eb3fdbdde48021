// The sums kept for one plot in a deforestation check. src/screening/deforestation/sums.ts has the same layout.

/** These come first; then `LayerSums` for each layer; then the slots for years. */
@unmanaged
export class PlotSums {
  area: f64;
  forest: f64;
  loss: f64;
  unobserved: f64;
  /** The loss in cells wholly inside the plot. */
  interior: f64;
  /** The loss, each piece times its agreement. */
  agreement: f64;
  /** The first day of loss, counted back from `LAST_DAY`, so that it merges by maximum as the last day does. */
  firstDayBack: f64;
  lastDay: f64;

  @inline layer(index: i32): LayerSums {
    return changetype<LayerSums>(changetype<usize>(this) + offsetof<PlotSums>() + index * offsetof<LayerSums>());
  }
}

@unmanaged
export class LayerSums {
  yes: f64;
  observed: f64;
  /** The part of the plot's loss that this loss layer sees. */
  seen: f64;
}

export const LAST_DAY = 65_535;

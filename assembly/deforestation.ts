// Overlays forest and loss layers under each plot.
import { firstDayOfYear, yearOfDay } from './calendar';
import { DATED, NO, NO_DATA, YES } from './codes';
import { coverPlot, spanAt } from './coverage';
import { columns, columnWeight, rowWeight } from './lattice';
import { LAST_DAY, PlotSums } from './loss-sums';
import { addF64, greater, Scratch } from './memory';
import { gatherCodes, valueAt } from './overlay';

/** As `packSetup` in src/screening/deforestation/setup.ts writes it. A `Layer` follows for each layer. */
@unmanaged
class Setup {
  layers: i32;
  /** Inputs of codes come first, then those of values that are summed over the loss. */
  codeInputs: i32;
  valueInputs: i32;
  /** The first day on which loss counts. */
  cutOff: i32;
  /** Each year from here has a slot. Undated loss, then undated earlier loss, come after the last. */
  firstYear: i32;
  years: i32;
}

@unmanaged
class Layer {
  isLoss: i32;
  isFallback: i32;
  /** False for a loss layer that saw only days before the cut-off: its "no" clears nothing. */
  observes: i32;
  isYearly: i32;
  input: i32;
  /** -1 if there is none. */
  unlessInput: i32;
  /** The days that it covers. */
  firstDay: i32;
  lastDay: i32;
}

let setup = changetype<Setup>(0);
const rowCodes = new Scratch();
/** The inputs' codes in the current run of like cells. */
const runCodes = new Scratch();
/** What each layer says in that run, and whether it is heard. */
const answers = new Scratch();
const heard = new Scratch();

// What the run amounts to.
let isForest = false;
let isUnobserved = false;
let agreement = 0.0;
let firstDay = 0;
let lastDay = 0;
/** The slots of its loss and of its earlier loss, or -1. */
let lossSlot = -1;
let earlierSlot = -1;

@inline function layerAt(index: i32): Layer {
  return changetype<Layer>(changetype<usize>(setup) + offsetof<Setup>() + index * offsetof<Layer>());
}

@inline function answerOf(index: i32): u16 {
  return load<u16>(answers.start + 2 * index);
}

@inline function slotOf(day: i32): i32 {
  return min(max(yearOfDay(day) - setup.firstYear, 0), setup.years - 1);
}

/** Works out each layer's own answer, and notes loss from before the cut-off, which becomes a no. */
function readAnswers(): void {
  let earliest = LAST_DAY;
  earlierSlot = -1;
  for (let i = 0; i < setup.layers; i++) {
    const layer = layerAt(i);
    let code = load<u16>(runCodes.start + 2 * layer.input);
    if (code >= YES && layer.unlessInput >= 0 && load<u16>(runCodes.start + 2 * layer.unlessInput) >= YES) code = NO;
    if (layer.isLoss && code >= YES && (code == YES ? layer.lastDay : <i32>(code - DATED)) < setup.cutOff) {
      if (code == YES) earlierSlot = setup.years + 1;
      else earliest = min(earliest, <i32>(code - DATED));
      code = NO;
    }
    store<u16>(answers.start + 2 * i, layer.observes ? code : NO_DATA);
  }
  if (earliest < LAST_DAY) earlierSlot = slotOf(earliest);
}

function classifyRun(): void {
  readAnswers();
  // Bit 0 is for forest and bit 1 for loss.
  let rolesWithData = 0;
  for (let i = 0; i < setup.layers; i++) {
    if (answerOf(i) != NO_DATA && !layerAt(i).isFallback) rolesWithData |= 1 << layerAt(i).isLoss;
  }
  let rolesHeard = 0;
  let rolesSayingYes = 0;
  let layersHeard = 0;
  let layersSayingYes = 0;
  let earliestDated = LAST_DAY;
  firstDay = LAST_DAY;
  lastDay = 0;
  for (let i = 0; i < setup.layers; i++) {
    const layer = layerAt(i);
    const role = 1 << layer.isLoss;
    const code = answerOf(i);
    const isHeard = code != NO_DATA && !(layer.isFallback && (rolesWithData & role) != 0);
    store<bool>(heard.start + i, isHeard);
    if (!isHeard) continue;
    rolesHeard |= role;
    layersHeard++;
    if (code == NO) continue;
    rolesSayingYes |= role;
    layersSayingYes++;
    if (!layer.isLoss) continue;
    const from = code == YES ? layer.firstDay : <i32>(code - DATED);
    const to = code == YES ? layer.lastDay : layer.isYearly ? firstDayOfYear(yearOfDay(from) + 1) - 1 : from;
    if (code != YES) earliestDated = min(earliestDated, from);
    firstDay = min(firstDay, from);
    lastDay = max(lastDay, max(from, min(to, layer.lastDay)));
  }
  isForest = (rolesSayingYes & 1) != 0;
  isUnobserved = !(rolesHeard & 1) || (isForest && !(rolesHeard & 2));
  lossSlot = rolesSayingYes != 3 ? -1 : earliestDated == LAST_DAY ? setup.years : slotOf(earliestDated);
  agreement = <f64>layersSayingYes / <f64>layersHeard;
}

/** A slot holds an area, then for each input of values the sum of area × value and the area with data. */
@inline function slotAddress(sums: PlotSums, slot: i32): usize {
  return changetype<usize>(sums.layer(setup.layers)) + slot * (1 + 2 * setup.valueInputs) * 8;
}

function addRun(sums: PlotSums, area: f64, interior: f64): void {
  if (area == 0) return;
  sums.area += area;
  if (isForest) sums.forest += area;
  if (isUnobserved) sums.unobserved += area;
  for (let i = 0; i < setup.layers; i++) {
    if (answerOf(i) == NO_DATA) continue;
    sums.layer(i).observed += area;
    if (answerOf(i) == NO) continue;
    sums.layer(i).yes += area;
    if (lossSlot >= 0 && layerAt(i).isLoss && load<bool>(heard.start + i)) sums.layer(i).seen += area;
  }
  if (earlierSlot >= 0) addF64(slotAddress(sums, earlierSlot), 0, area);
  if (lossSlot < 0) return;
  sums.loss += area;
  sums.interior += interior;
  sums.agreement += area * agreement;
  sums.firstDayBack = greater(sums.firstDayBack, LAST_DAY - firstDay);
  sums.lastDay = greater(sums.lastDay, lastDay);
  addF64(slotAddress(sums, lossSlot), 0, area);
}

function addValues(sums: PlotSums, row: i32, column: i32, area: f64): void {
  for (let i = 0; i < setup.valueInputs; i++) {
    const value = valueAt(setup.codeInputs + i, row, column);
    if (isNaN(value)) continue;
    addF64(slotAddress(sums, lossSlot), 1 + 2 * i, area * value);
    addF64(slotAddress(sums, lossSlot), 2 + 2 * i, area);
  }
}

/** The codes of one cell lie side by side in `cellBytes`, so that a vector compare tells whether a run goes on. */
function measure(plot: i32, sums: PlotSums, cellBytes: usize): void {
  const run = runCodes.start;
  const spanCount = coverPlot(plot);
  let area = 0.0;
  let interior = 0.0;
  for (let first = 0, last = 0; first < spanCount; first = ++last) {
    const row = spanAt(first).row;
    while (last + 1 < spanCount && spanAt(last + 1).row == row) last++;
    const start = spanAt(first).start;
    for (let input = 0; input < setup.codeInputs; input++) {
      gatherCodes(input, row, start, spanAt(last).end, rowCodes.start + 2 * input, cellBytes);
    }
    for (let i = first; i <= last; i++) {
      const span = spanAt(i);
      const weight = span.cover * rowWeight(row);
      const whole = <f64>(span.cover == 1);
      for (let column = span.start; column < span.end; column++) {
        const cell = rowCodes.start + (column - start) * cellBytes;
        let change = v128.xor(v128.load(cell), v128.load(run));
        for (let at: usize = 16; at < cellBytes; at += 16) {
          change = v128.or(change, v128.xor(v128.load(cell + at), v128.load(run + at)));
        }
        if (v128.any_true(change)) {
          addRun(sums, area, interior);
          area = interior = 0;
          for (let at: usize = 0; at < cellBytes; at += 16) v128.store(run + at, v128.load(cell + at));
          classifyRun();
        }
        const covered = weight * columnWeight(column);
        area += covered;
        interior += covered * whole;
        if (setup.valueInputs > 0 && lossSlot >= 0) addValues(sums, row, column, covered);
      }
    }
  }
  addRun(sums, area, interior);
}

/** `results` starts out zero and has `width` float64 for each plot. */
export function measureDeforestation(plots: i32, description: usize, results: usize, width: usize): void {
  setup = changetype<Setup>(description);
  const cellBytes: usize = max(16, (2 * setup.codeInputs + 15) & ~15);
  memory.fill(rowCodes.reserve(columns * cellBytes), 0, columns * cellBytes);
  memory.fill(runCodes.reserve(cellBytes), 0, cellBytes);
  answers.reserve(2 * setup.layers);
  heard.reserve(setup.layers);
  classifyRun();
  for (let plot = 0; plot < plots; plot++) measure(plot, changetype<PlotSums>(results + plot * width * 8), cellBytes);
}

// The thresholds that turn a plot's sums into a confidence and an alert.
import { PlotSums } from './loss-sums';

/** In the order of `DEFAULT_RULE` in src/screening/deforestation/rule.ts. */
@unmanaged
class Rule {
  negligibleArea: f64;
  criticalArea: f64;
  significantArea: f64;
  criticalShare: f64;
  interiorShare: f64;
  agreement: f64;
  corroboratedShare: f64;
  unobservedShare: f64;
}

/** In the order of `VERDICTS` in src/screening/deforestation/verdict.ts. */
const enum Verdict {
  Unobserved,
  Clear,
  NonCritical,
  CriticalByArea,
  CriticalByShare,
  CriticalByConfidence,
}

const HIGH_CONFIDENCE = 3;

/** A figure that equals its threshold but for rounding reaches it: three layers of five agree by 0.6. */
@inline function reaches(value: f64, threshold: f64): bool {
  return value >= threshold * (1 - 1e-9);
}

export function confidencePoints(sums: PlotSums, layers: i32, rule: Rule): i32 {
  let corroborating = 0;
  for (let i = 0; i < layers; i++) {
    const seen = sums.layer(i).seen;
    if (seen > 0 && reaches(seen, rule.corroboratedShare * sums.loss)) corroborating++;
  }
  return (
    <i32>reaches(sums.loss, rule.significantArea) +
    <i32>reaches(sums.interior, rule.interiorShare * sums.loss) +
    <i32>reaches(sums.agreement, rule.agreement * sums.loss) +
    <i32>(corroborating >= 2)
  );
}

export function verdict(sums: PlotSums, points: i32, rule: Rule): Verdict {
  if (sums.loss == 0 || sums.loss < rule.negligibleArea) {
    return sums.unobserved <= rule.unobservedShare * sums.area ? Verdict.Clear : Verdict.Unobserved;
  }
  if (reaches(sums.loss, rule.criticalArea)) return Verdict.CriticalByArea;
  if (!reaches(sums.loss, rule.significantArea)) return Verdict.NonCritical;
  if (reaches(sums.loss, rule.criticalShare * sums.area)) return Verdict.CriticalByShare;
  return points >= HIGH_CONFIDENCE ? Verdict.CriticalByConfidence : Verdict.NonCritical;
}

export { markCentres, markCodes, markValues } from './landscape/marks';
export { collectRuns, collectedRuns } from './landscape/runs';
export { connectedCells } from './landscape/connectivity';
export { tracePatches } from './landscape/trace';
export { shortenDistances } from './landscape/distance';
export { blockMoves, markReached, spreadFromRoads } from './landscape/spread';
export { measureAnswers, measureClasses } from './landscape/classes';

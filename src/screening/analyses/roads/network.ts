// Quickest ways to a facility. The crop travels towards it, so one-way streets are followed in that direction.
import FlatQueue from 'flatqueue';
import type { Position } from 'geojson';
import { pace } from '../../../core/run.js';
import { metresBetween, Segments, type Nearest } from '../vectors/segments.js';
import { OFF_ROAD_SPEED } from './classes.js';
import type { Ways } from './ways.js';

/** Less road than this, in metres, leads to a stub: a yard or a scrap that the map fails to join to the rest. */
const STUB_METRES = 500;
/** How much farther than a stub a proper road may be, and still be preferred. */
const DETOUR_METRES = 100;

export const secondsFor = (metres: number, speed: number): number => (speed > 0 ? (3.6 * metres) / speed : Infinity);

/** Segment s has the ends 2s and 2s + 1. Travel from an end is at that end's speed. */
export class RoadNetwork {
  readonly ways: Ways;
  readonly roads: Segments;
  readonly barriers: Segments[];
  /** For each node one of its ends, and for each end the next at the same node; -1 after the last. */
  private readonly firstEnds: Int32Array;
  private readonly nextEnds: Int32Array;

  constructor(ways: Ways, waterways?: Segments) {
    this.ways = ways;
    this.roads = new Segments(ways.xy, ways.roads);
    this.barriers = [new Segments(ways.xy, ways.barriers), ...(waterways ? [waterways] : [])];
    this.firstEnds = new Int32Array(ways.xy.length / 2).fill(-1);
    this.nextEnds = new Int32Array(ways.roads.length);
    ways.roads.forEach((node, end) => {
      this.nextEnds[end] = this.firstEnds[node];
      this.firstEnds[node] = end;
    });
  }

  metres(segment: number): number {
    return metresBetween(...this.roads.ends(segment));
  }

  /** Seconds from an end to the other end of its segment. */
  secondsFrom(end: number): number {
    return secondsFor(this.metres(end >> 1), this.ways.speeds[end]);
  }

  /** Where a facility joins the network: the nearest road within `radius` metres on its own side of any water. */
  entrance(position: Position, radius: number): Nearest | undefined {
    const isDry = (road: Nearest): boolean => !this.barriers.some((water) => water.separate(position, road.position));
    const roads = this.roads.near(position, radius);
    const nearest = roads.find(isDry);
    const rivals = nearest ? roads.filter(({ metres }) => metres <= nearest.metres + DETOUR_METRES) : [];
    return rivals.find((road) => isDry(road) && !this.isStub(road.segment)) ?? nearest;
  }

  /** Seconds from each end of the entrance's segment to the entrance. */
  approaches({ segment, share }: Nearest): [number, number] {
    const part = (end: number, length: number): number => (length === 0 ? 0 : length * this.secondsFrom(end));
    return [part(2 * segment, share), part(2 * segment + 1, 1 - share)];
  }

  /** Seconds from each node to the facility, and the nodes within `limit`. Other nodes' times are only bounds. */
  async timesTo(
    entrance: Nearest,
    limit: number,
    signal?: AbortSignal,
  ): Promise<{ seconds: Float64Array; reached: number[] }> {
    const { roads } = this.ways;
    const seconds = new Float64Array(this.firstEnds.length).fill(Infinity);
    const reached: number[] = [];
    const queue = new FlatQueue<number>();
    const offer = (node: number, time: number): void => {
      if (time >= seconds[node]) return;
      seconds[node] = time;
      queue.push(node, time);
    };
    const walk = secondsFor(entrance.metres, OFF_ROAD_SPEED);
    this.approaches(entrance).forEach((time, side) => offer(roads[2 * entrance.segment + side], walk + time));
    for (let time = queue.peekValue(); time !== undefined && time <= limit; time = queue.peekValue()) {
      const node = queue.pop() as number;
      if (time > seconds[node]) continue;
      if (reached.push(node) % 4096 === 0) await pace(signal);
      for (const end of this.endsAt(node)) offer(roads[end ^ 1], time + this.secondsFrom(end ^ 1));
    }
    return { seconds, reached };
  }

  endsAt(node: number): number[] {
    const ends: number[] = [];
    for (let end = this.firstEnds[node]; end >= 0; end = this.nextEnds[end]) ends.push(end);
    return ends;
  }

  private isStub(segment: number): boolean {
    const { roads, speeds } = this.ways;
    const nodes = new Set([2 * segment, 2 * segment + 1].filter((end) => speeds[end] > 0).map((end) => roads[end]));
    let metres = this.metres(segment);
    for (const node of nodes) {
      for (const end of this.endsAt(node)) {
        if (speeds[end ^ 1] === 0 || nodes.has(roads[end ^ 1])) continue;
        nodes.add(roads[end ^ 1]);
        metres += this.metres(end >> 1);
      }
      if (metres >= STUB_METRES) return false;
    }
    return true;
  }
}

import { PlotproofError } from '../../core/errors.js';
import { pace } from '../../core/run.js';
import { NO_GEOMETRY } from '../geometry.js';
import type { Describer } from '../normalize/describe.js';
import type { Entry } from '../normalize/entry.js';
import type { NormalizeOptions } from '../normalize/types.js';
import { GEOCODED } from '../own-output.js';
import { quote } from '../text/fold.js';
import type { Address, Geocode } from './address.js';
import { checkService, searchService } from './service.js';

/** Gives a point to rows that have an address and no coordinates. It serves one run, and asks for each address once. */
export class Geocoder {
  private readonly answers = new Map<string, Geocode>();
  private serviceFailed = false;
  private asked = 0;
  private placed = 0;

  constructor(private readonly options: NormalizeOptions) {
    if (options.geocoder !== undefined && options.geocoder !== false) checkService(options.geocoder);
  }

  async place(entry: Entry, describer: Describer): Promise<void> {
    const { plot, description } = entry;
    if (this.options.geocoder === false || plot.error?.code !== NO_GEOMETRY.code) return;
    const cells = (['address', 'town', 'region'] as const).map((field) => describer.text(plot.properties, field));
    const address = { lines: cells.filter((cell) => cell !== null), country: description.country };
    if (address.lines.length === 0) return;
    const key = JSON.stringify(address);
    const answer = this.answers.get(key) ?? (await this.lookUp(address));
    this.answers.set(key, answer);
    this.asked++;
    const outcome = 'fault' in answer ? answer.fault : `is placed at ${answer.name}`;
    const note = `The address ${quote(address.lines.join(', '))} ${outcome}.`;
    if (!description.notes.includes(note)) description.notes.push(note);
    if ('fault' in answer) return;
    this.placed++;
    plot.geometry = { type: 'Point', coordinates: [...answer.position] };
    plot.error = GEOCODED;
    entry.geocoded = answer.precision;
  }

  status(): string {
    if (this.options.geocoder === false) return 'off';
    if (this.asked === 0) return 'not needed';
    const rows = `${this.asked} ${this.asked === 1 ? 'row' : 'rows'}`;
    return this.placed === this.asked ? `completed (${rows})` : `partial (${this.placed} of ${rows})`;
  }

  private async lookUp(address: Address): Promise<Geocode> {
    const { geocoder: service, signal, onWarning } = this.options;
    await pace(signal);
    if (service && !this.serviceFailed) {
      try {
        const answer = await searchService(address, service, this.options);
        if (answer) return answer;
      } catch (error) {
        if (!(error instanceof PlotproofError)) throw error;
        this.serviceFailed = true;
        onWarning?.(`the geocoding service failed, so the offline gazetteer places the rest (${error.message})`);
      }
    }
    return (await import('./gazetteer.js')).searchGazetteer(address);
  }
}

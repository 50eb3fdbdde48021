import { memo } from '../../core/collections.js';

type Labels = Record<string, string | number>;

interface Family {
  help: string;
  type: 'counter' | 'gauge' | 'histogram';
  /** Each series, as its name with its labels, and its value. */
  read(): Iterable<[string, number]>;
}

const SECONDS_BUCKETS = [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, Infinity];

function series(name: string, labels: Labels): string {
  const pairs = Object.entries(labels).map(([label, value]) => `${label}=${JSON.stringify(String(value))}`);
  return `plotproof_${name}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''}`;
}

/** Figures in Prometheus's text format. They are served without a token, so no label may name a user. */
export class Metrics {
  private readonly families = new Map<string, Family>();

  private summed(name: string, help: string, type: Family['type']): (series: string, amount: number) => void {
    const values = new Map<string, number>();
    this.families.set(name, { help, type, read: () => values });
    return (key, amount) => void values.set(key, memo(values, key, () => 0) + amount);
  }

  counter(name: string, help: string): (labels: Labels, amount?: number) => void {
    const add = this.summed(name, help, 'counter');
    return (labels, amount = 1) => add(series(name, labels), amount);
  }

  timer(name: string, help: string): (labels: Labels, seconds: number) => void {
    const add = this.summed(name, help, 'histogram');
    return (labels, seconds) => {
      for (const edge of SECONDS_BUCKETS) {
        add(series(`${name}_bucket`, { ...labels, le: edge === Infinity ? '+Inf' : edge }), Number(seconds <= edge));
      }
      add(series(`${name}_sum`, labels), seconds);
      add(series(`${name}_count`, labels), 1);
    };
  }

  /** `read` gives each series as its labels and its `value`. */
  gauge(name: string, help: string, read: () => (Labels & { value: number })[]): void {
    const all = (): [string, number][] => read().map(({ value, ...labels }) => [series(name, labels), value]);
    this.families.set(name, { help, type: 'gauge', read: all });
  }

  text(): string {
    const lines = [...this.families].flatMap(([name, family]) => [
      `# HELP plotproof_${name} ${family.help}`,
      `# TYPE plotproof_${name} ${family.type}`,
      ...[...family.read()].map((sample) => sample.join(' ')),
    ]);
    return `${lines.join('\n')}\n`;
  }
}

import { element } from "./dom.js";

export interface BandPoint {
  hz: number;
  low: number;
  value: number;
  high: number;
}

const ink = "#0b5cad";

// Points farther apart than this ratio have an unresolved band between them, which no line may bridge.
const widestStep = 1.1;

/** A curve and its uncertainty against frequency, on a logarithmic axis. It is hidden while it has no points. */
export class BandChart {
  readonly root = element("div", "chart");
  private readonly plot: uPlot;
  private shown = "";

  constructor(label: string, height: number, showPoints: boolean) {
    const edge: uPlot.Series = { stroke: "transparent", points: { show: false } };
    const options: uPlot.Options = {
      width: 300,
      height,
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, distr: 3, range: (_, low, high) => [low / 1.05, high * 1.05] },
        y: { range: (_plot, _low, high) => [0, high * 1.08] },
      },
      axes: [
        {
          label: "Frequency (Hz)",
          size: 30,
          splits: (_plot, _axis, low, high) => roundTicks(low, high),
          filter: (_, ticks) => ticks,
        },
        { label, size: 42 },
      ],
      series: [{}, edge, edge, { stroke: ink, width: 2, points: { show: showPoints, size: 6, fill: ink } }],
      bands: [{ series: [2, 1], fill: `${ink}2e` }],
    };
    this.plot = new uPlot(options, [[], [], [], []], this.root);
    this.root.setAttribute("role", "img");
    this.root.setAttribute("aria-label", `${label} against frequency`);
    new ResizeObserver(() => this.plot.setSize({ width: this.root.clientWidth, height })).observe(this.root);
  }

  show(points: BandPoint[]): void {
    this.root.hidden = points.length === 0;
    const fingerprint = JSON.stringify(points);
    if (this.root.hidden || fingerprint === this.shown) {
      return;
    }
    this.shown = fingerprint;
    const rows = points.flatMap((point, i): (Partial<BandPoint> & { hz: number })[] => {
      const before = points[i - 1];
      return before && point.hz / before.hz > widestStep ? [{ hz: (point.hz + before.hz) / 2 }, point] : [point];
    });
    const column = (name: keyof BandPoint) => rows.map((row) => row[name] ?? null);
    this.plot.setData([rows.map((row) => row.hz), column("low"), column("high"), column("value")]);
  }
}

function roundTicks(low: number, high: number): number[] {
  const digits = high / low < 10 ? [1, 1.5, 2, 3, 4, 5, 6, 8] : [1, 2, 5];
  return [0.01, 0.1, 1, 10, 100]
    .flatMap((decade) => digits.map((digit) => digit * decade))
    .filter((tick) => tick >= low && tick <= high);
}

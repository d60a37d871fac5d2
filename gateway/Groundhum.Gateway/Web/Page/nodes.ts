import type { Hv, NodeStatus } from "./api.js";
import { BandChart } from "./chart.js";
import { element, listWarnings, type View } from "./dom.js";

// A node calls every few seconds.
const silentAfterSeconds = 30;

export class NodeView implements View<NodeStatus> {
  private readonly name = element("h3");
  private readonly state = element("p");
  private readonly peak = element("p");
  private readonly detail = element("p", "note");
  private readonly chart = new BandChart("H/V", 180, false);
  private readonly warnings = element("ul", "warnings");
  readonly root = element(
    "article",
    "card node",
    element("div", "title", this.name, this.state),
    this.peak,
    this.chart.root,
    this.detail,
    this.warnings,
  );

  show(node: NodeStatus): void {
    const isSilent = node.silent_s > silentAfterSeconds;
    const instruments = node.health.instruments;
    const timing = instruments?.timing_uncertainty_s;
    const backlog = node.health.backlog_bytes;
    const link = backlog > 0 ? `${Math.ceil(backlog / 1000).toLocaleString("en")} kB to send` : "all sent";
    this.name.textContent = node.station;
    this.state.textContent = isSilent ? `silent for ${age(node.silent_s)}, ${link}` : link;
    this.state.className = isSilent ? "problem" : "";
    this.peak.textContent = node.hv ? describePeak(node.hv) : "No H/V yet";
    this.detail.textContent = [
      node.hv?.no_peak_because ?? node.no_hv_because,
      node.hv && `${node.hv.windows_used} of ${node.hv.windows} windows`,
      `${node.health.samples_recorded.toLocaleString("en")} samples`,
      timing && `timed to ${Number((timing * 1e6).toPrecision(2)).toLocaleString("en")} µs`,
      instruments && instruments.waiting_s > 60 && `${age(instruments.waiting_s)} waiting for GPS time`,
      instruments?.missed_conversions && `${instruments.missed_conversions} conversions missed`,
      instruments?.battery_v && `battery ${instruments.battery_v.toFixed(1)} V`,
    ].filter(Boolean).join(" · ");
    this.chart.show((node.hv?.curve ?? []).map((point) => {
      const spread = Math.exp(point.sigma_ln ?? 0);
      return { hz: point.frequency_hz, low: point.hv / spread, value: point.hv, high: point.hv * spread };
    }));
    const problems = [...(instruments?.problems ?? []), node.health.card?.problem]
      .flatMap((message) => (message ? [{ message }] : []));
    listWarnings(this.warnings, [...problems, ...(node.hv?.warnings ?? [])]);
  }
}

function describePeak(hv: Hv): string {
  if (hv.f0_hz === null) {
    return "No clear peak";
  }
  const scatter = hv.f0_sigma_hz === null ? "" : ` ± ${hv.f0_sigma_hz.toFixed(2)}`;
  const doubt = hv.sesame?.reliable && hv.sesame.clear ? "" : " (short of SESAME)";
  return `f0 = ${hv.f0_hz.toFixed(2)}${scatter} Hz${doubt}`;
}

function age(seconds: number): string {
  if (seconds < 120) {
    return `${Math.round(seconds)} s`;
  }
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

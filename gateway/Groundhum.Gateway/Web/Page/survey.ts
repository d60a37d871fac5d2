import type { SurveyStatus } from "./api.js";
import { BandChart } from "./chart.js";
import { element, listWarnings, type View } from "./dom.js";

export class SurveyView implements View<SurveyStatus> {
  private readonly name = element("h2");
  private readonly state = element("p", "note");
  private readonly facts = element("dl", "facts");
  private readonly reasons = element("p", "note");
  private readonly chart = new BandChart("Rayleigh phase velocity (m/s)", 320, true);
  private readonly warnings = element("ul", "warnings");
  readonly root = element(
    "section",
    "card survey",
    element("div", "title", this.name, this.state),
    this.facts,
    this.reasons,
    this.chart.root,
    this.warnings,
  );

  show({ survey, is_current, result }: SurveyStatus): void {
    const [first, last] = [result.dispersion[0], result.dispersion.at(-1)];
    const used = result.stations.filter((station) => station.windows_used > 0).length;
    this.name.textContent = survey.name;
    this.state.textContent = is_current ? "up to date" : "updating…";
    this.facts.replaceChildren(
      fact("Resonance", result.f0_hz === null ? "No clear peak" : `${result.f0_hz.toFixed(2)} Hz`),
      fact("Curve", first && last ? `${first.frequency_hz.toFixed(1)} to ${last.frequency_hz.toFixed(1)} Hz` : "None yet"),
      fact("Array", result.array ? `${used} stations, ${result.array.aperture_m.toFixed(0)} m across` : "–"),
    );
    this.reasons.textContent = [
      result.no_peak_because && `No resonance: ${result.no_peak_because}.`,
      result.no_curve_because && `No curve: ${result.no_curve_because}.`,
    ].filter(Boolean).join("\n");
    this.chart.show(result.dispersion.map((point) => ({
      hz: point.frequency_hz,
      low: point.velocity_m_s - point.sigma_m_s,
      value: point.velocity_m_s,
      high: point.velocity_m_s + point.sigma_m_s,
    })));
    listWarnings(this.warnings, result.warnings);
  }
}

function fact(label: string, value: string): HTMLElement {
  return element("div", "", element("dt", "", label), element("dd", "", value));
}

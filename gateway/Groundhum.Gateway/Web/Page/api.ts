export interface Warning {
  code: string;
  station: string | null;
  message: string;
}

export interface Hv {
  f0_hz: number | null;
  f0_sigma_hz: number | null;
  no_peak_because: string | null;
  windows: number;
  windows_used: number;
  sesame: { reliable: boolean; clear: boolean } | null;
  curve: { frequency_hz: number; hv: number; sigma_ln: number | null }[];
  warnings: Warning[];
}

export interface Instruments {
  problems: string[];
  timing_uncertainty_s: number | null;
  waiting_s: number;
  missed_conversions: number;
  battery_v: number | null;
}

export interface NodeStatus {
  station: string;
  silent_s: number;
  health: {
    samples_recorded: number;
    backlog_bytes: number;
    instruments: Instruments | null;
    card: { problem: string | null } | null;
  };
  hv: Hv | null;
  no_hv_because: string | null;
}

export interface SurveyStatus {
  id: string;
  survey: { name: string };
  is_current: boolean;
  result: {
    f0_hz: number | null;
    no_peak_because: string | null;
    dispersion: { frequency_hz: number; velocity_m_s: number; sigma_m_s: number }[];
    no_curve_because: string | null;
    array: { pairs: number; aperture_m: number } | null;
    stations: { windows_used: number }[];
    warnings: Warning[];
  };
}

export class LoginNeeded extends Error {}

export async function call<T>(route: string, request: RequestInit = {}): Promise<T> {
  const response = await fetch(`api/${route}`, { ...request, signal: AbortSignal.timeout(15_000) });
  const body: unknown = response.status === 204 ? null : await response.json();
  if (!response.ok) {
    throw new (response.status === 401 ? LoginNeeded : Error)((body as { error: string }).error);
  }
  return body as T;
}

export async function getNodes(): Promise<NodeStatus[]> {
  return (await call<{ nodes: NodeStatus[] }>("nodes")).nodes;
}

export async function getSurveys(): Promise<SurveyStatus[]> {
  return (await call<{ surveys: SurveyStatus[] }>("surveys")).surveys;
}

export function putSurvey(
  id: string,
  details: Record<"name" | "start" | "end", string>,
  table: Blob,
): Promise<SurveyStatus> {
  const headers = { "Content-Type": "text/csv" };
  return call(`surveys/${id}?${new URLSearchParams(details)}`, { method: "PUT", headers, body: table });
}

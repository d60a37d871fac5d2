import { element, find } from "./dom.js";

interface SetSchedule {
  id: string;
  summary: string;
}

interface Book {
  all: SetSchedule | null;
  nodes: Record<string, SetSchedule | undefined>;
}

interface Fleet {
  nodes: {
    station: string;
    health: { schedule?: { id: string | null; summary: string | null; problem: string | null } | null };
  }[];
}

const refreshMilliseconds = 3000;

async function call(method: string, route: string, body?: object): Promise<Response> {
  const response = await fetch(`api/${route}`, {
    method,
    signal: AbortSignal.timeout(10_000),
    ...(body && { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) }),
  });
  if (!response.ok) {
    const refusal = await response.json().catch(() => null);
    throw new Error(refusal?.error ?? `The gateway answered ${response.status}.`);
  }
  return response;
}

function input(name: string, type: string, settings: Record<string, string | boolean> = {}): HTMLInputElement {
  const field = element("input");
  Object.assign(field, { name, type }, settings);
  return field;
}

function choice(name: string, options: Record<string, string>): HTMLSelectElement {
  const select = element("select", "", ...Object.entries(options).map(([value, text]) => new Option(text, value)));
  Object.assign(select.style, { minHeight: "2.75rem", minWidth: "0", font: "inherit" });
  return Object.assign(select, { name });
}

function mount(): void {
  const phoneZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const who = choice("station", { "": "All nodes" });
  const kind = choice("kind", {
    continuous: "Continuously",
    span: "From … until …",
    hourly: "Some minutes every hour",
    nightly: "Every night",
  });
  const minutes = input("minutes", "number", { min: "1", max: "59", value: "10", required: true });
  const atMinute = input("at_minute", "number", { min: "0", max: "59", value: "0", required: true });
  const at = input("at", "time", { value: "22:00", required: true });
  const length = input("length", "number", { min: "0", step: "any", value: "6", required: true });
  const unit = choice("unit", { hours: "hours", minutes: "minutes" });
  const zone = input("zone", "text", { value: phoneZone, required: true, autocapitalize: "off" });
  const from = input("from", "datetime-local");
  const until = input("until", "datetime-local");
  const limited = ["span", "hourly", "nightly"];
  const rows = (
    [
      ["For", who],
      ["Record", kind],
      ["Minutes in each hour", minutes, ["hourly"]],
      ["Starting at minute (of the UTC hour)", atMinute, ["hourly"]],
      ["Starting at (local time)", at, ["nightly"]],
      ["Lasting", length, ["nightly"]],
      ["Counted in", unit, ["nightly"]],
      ["Time zone of the site", zone],
      [`From (${phoneZone}; empty for now)`, from, limited],
      [`Until (${phoneZone}; empty for no end)`, until, limited],
    ] as [string, HTMLInputElement | HTMLSelectElement, string[]?][]
  ).map(([text, field, kinds]) => ({ label: element("label", "", text, field), field, kinds }));
  const remove = Object.assign(element("button", "", "Remove schedule"), { type: "button" });
  const problem = Object.assign(element("p", "problem"), { role: "alert" });
  const holders = element("div");
  const form = element("form", "", ...rows.map((row) => row.label), element("button", "", "Set schedule"));
  form.append(remove, problem, holders);
  const panel = Object.assign(element("details", "card", element("summary", "", "Schedule"), form), { id: "schedule" });

  function showFields(): void {
    for (const { label, field, kinds } of rows) {
      field.disabled = kinds !== undefined && !kinds.includes(kind.value);
      label.style.display = field.disabled ? "none" : "";
    }
  }

  function schedule(): object {
    const utc = (field: HTMLInputElement) =>
      field.disabled || !field.value ? undefined : new Date(field.value).toISOString();
    const nightMinutes = Math.round(length.valueAsNumber * (unit.value === "hours" ? 60 : 1));
    return {
      kind: kind.value,
      zone: zone.value.trim(),
      from_utc: utc(from),
      until_utc: utc(until),
      ...(kind.value === "hourly" && { minutes: minutes.valueAsNumber, at_minute: atMinute.valueAsNumber }),
      ...(kind.value === "nightly" && { minutes: nightMinutes, at: at.value }),
    };
  }

  function show(book: Book, fleet: Fleet): void {
    const lines = [element("p", "", `All nodes: ${book.all?.summary ?? "nothing is set"}`)];
    const stations = new Set([...fleet.nodes.map((node) => node.station), ...Object.keys(book.nodes)]);
    for (const station of [...stations].sort()) {
      if (![...who.options].some((option) => option.value === station)) {
        who.add(new Option(station, station));
      }
      const held = fleet.nodes.find((node) => node.station === station)?.health.schedule;
      const own = book.nodes[station];
      const wanted = own ?? book.all;
      const isBehind = wanted !== null && wanted.id !== held?.id;
      const state = isBehind ? `has not yet got "${wanted.summary}", and keeps` : own ? "has its own" : "has";
      const text = `${station} ${state}: ${held?.summary ?? "continuous"}. ${held?.problem ?? ""}`;
      lines.push(element("p", isBehind || held?.problem ? "problem" : "note", text));
    }
    holders.replaceChildren(...lines);
  }

  async function refresh(): Promise<void> {
    try {
      const read = async (route: string) => (await call("GET", route)).json();
      show(...(await Promise.all([read("schedules"), read("nodes")])));
    } catch {
      holders.replaceChildren(element("p", "problem", "The gateway does not say which node has which schedule."));
    }
  }

  async function change(method: string, body?: object): Promise<void> {
    try {
      await call(method, who.value ? `schedules/${encodeURIComponent(who.value)}` : "schedules", body);
      problem.textContent = "";
    } catch (error) {
      problem.textContent = error instanceof Error ? error.message : String(error);
    }
    await refresh();
  }

  const refreshIfOpen = () => void (panel.open && refresh());
  kind.addEventListener("change", showFields);
  panel.addEventListener("toggle", refreshIfOpen);
  remove.addEventListener("click", () => void change("DELETE"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void change("PUT", schedule());
  });
  setInterval(refreshIfOpen, refreshMilliseconds);
  showFields();
  find("main").append(panel);
}

mount();

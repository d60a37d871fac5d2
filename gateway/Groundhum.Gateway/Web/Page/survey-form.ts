import { putSurvey } from "./api.js";
import { find } from "./dom.js";

export function watchSurveyForm(): void {
  const panel = find<HTMLDetailsElement>("#new-survey");
  const form = find<HTMLFormElement>("#new-survey form");
  const problem = find("#new-survey .problem");
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const fields = new FormData(form);
    const text = (name: string) => String(fields.get(name) ?? "");

    // The id is new each time, so that a second survey of the same name replaces nothing.
    const id = `site-${Date.now().toString(36)}`;
    try {
      await putSurvey(id, { name: text("name"), start: text("start"), end: text("end") }, fields.get("table") as Blob);
      problem.textContent = "";
      form.reset();
      panel.open = false;
    } catch (error) {
      problem.textContent = error instanceof Error ? error.message : String(error);
    }
  });
}

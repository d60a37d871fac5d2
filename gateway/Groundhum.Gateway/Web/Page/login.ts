import { call } from "./api.js";
import { find } from "./dom.js";

/** Shows the form in place of the page, until the gateway takes a password. */
export function logIn(): Promise<void> {
  const form = find<HTMLFormElement>("#login");
  const problem = find("#login .problem");
  const show = (isShown: boolean) => {
    form.hidden = !isShown;
    find("main").hidden = isShown;
  };
  show(true);
  find("#log-out").hidden = true;
  find("#link").textContent = "";
  find("#unencrypted").hidden = location.protocol === "https:";
  find<HTMLAnchorElement>("#unencrypted a").href = `https://${location.hostname}:${Number(location.port || 80) + 1}/`;
  find("#login [type=password]").focus();
  return new Promise((done) => {
    form.onsubmit = async (event) => {
      event.preventDefault();
      const body = JSON.stringify({ password: new FormData(form).get("password") });
      try {
        await call("login", { method: "POST", headers: { "Content-Type": "application/json" }, body });
        problem.textContent = "";
        form.reset();
        show(false);
        done();
      } catch (error) {
        problem.textContent = error instanceof Error ? error.message : String(error);
      }
    };
  });
}

export function watchLogOut(): void {
  // Loading the page again leaves nothing of the gateway's in it.
  find("#log-out").onclick = () => call("logout", { method: "POST" }).finally(() => location.reload());
}

import { call } from "./api.js";
import { element, find, viewList, type View } from "./dom.js";

export interface KeyStatus {
  station: string;
  fingerprint: string;
  standing: "joined" | "waiting" | "name_taken" | "replaced" | "revoked" | "cloned";
  address: string | null;
  silent_s: number | null;
}

const standings = {
  joined: "Joined.",
  waiting: "Asks to join. Approve it if groundhum-node check on the node shows the same key.",
  name_taken: "Held back: another key has this name. Replace that one if this is the same node with a new card; "
    + "otherwise rename one of the two.",
  replaced: "Held back: another key has replaced it.",
  revoked: "Revoked.",
  cloned: "Held back: two running nodes have this key, as from a copied card. Rename one, then approve. "
    + "This station's data may hold samples of both.",
};

// A replaced node that still calls is a second node of that name.
const stillCallsSeconds = 60;

class KeyView implements View<KeyStatus> {
  private readonly title = element("h3");
  private readonly state = element("p");
  private readonly heard = element("p", "note");
  private readonly actions = element("div", "actions");
  private readonly problem = element("p", "problem");
  readonly root = element("article", "card key", this.title, this.state, this.heard, this.actions, this.problem);
  private shown = "";

  show(key: KeyStatus): void {
    this.heard.textContent = key.silent_s === null
      ? "Not heard since the gateway started"
      : `Heard ${Math.round(key.silent_s)} s ago from ${key.address}`;

    // Buttons are left alone while nothing changes, so that a refresh cannot swallow a tap.
    if (this.shown === key.standing) {
      return;
    }
    this.shown = key.standing;
    this.title.replaceChildren(`${key.station} `, element("code", "", key.fingerprint));
    this.state.textContent = standings[key.standing];
    this.state.className = key.standing === "cloned" || key.standing === "name_taken" ? "problem" : "";
    const takeOver = `Let ${key.fingerprint} write as ${key.station}, and no other key?`;
    const approve = this.button(key, "Approve", "approve");
    const revoke = this.button(key, "Revoke", "revoke", `Take no more data from key ${key.fingerprint}?`);
    const again = this.button(key, "Approve again", "replace", takeOver);
    const forget = this.button(key, "Forget", "", "Forget this key? With the join code it may then join again.");
    const buttons = {
      joined: [revoke],
      cloned: [approve, revoke],
      waiting: [approve, revoke],
      name_taken: [this.button(key, "Replace", "replace", takeOver), revoke],
      replaced: [again, revoke, forget],
      revoked: [again, forget],
    };
    this.actions.replaceChildren(...buttons[key.standing]);
  }

  private button(key: KeyStatus, label: string, action: string, question?: string): HTMLElement {
    const button = element("button", action === "approve" || action === "replace" ? "" : "quiet", label);
    button.onclick = async () => {
      try {
        if (!question || confirm(question)) {
          await call(`keys/${key.fingerprint}/${action}`, { method: action ? "POST" : "DELETE" });
          this.problem.textContent = "";
          showKeys((await getKeys()).keys);
        }
      } catch (error) {
        this.problem.textContent = error instanceof Error ? error.message : String(error);
      }
    };
    return button;
  }
}

const listIn = (place: string) => viewList<KeyStatus>(find(place), (key) => key.fingerprint, () => new KeyView());
const showUndecided = listIn("#undecided .keys");
const showSettled = listIn("#keys .keys");

function needsDecision(key: KeyStatus): boolean {
  return key.standing === "replaced"
    ? (key.silent_s ?? Infinity) < stillCallsSeconds
    : key.standing !== "joined" && key.standing !== "revoked";
}

export function getKeys(): Promise<{ keys: KeyStatus[]; is_local: boolean }> {
  return call("keys");
}

export function showKeys(keys: KeyStatus[]): void {
  find("#undecided").hidden = !keys.some(needsDecision);
  showUndecided(keys.filter(needsDecision));
  showSettled(keys.filter((key) => !needsDecision(key)));
}

export function watchJoinCode(): void {
  const show = async (method: string) => {
    find("#join-code").textContent = await call<{ code: string }>("join-code", { method })
      .then((answer) => answer.code, (error: Error) => error.message);
  };
  find("#keys").ontoggle = () => show("GET");
  find("#new-code").onclick = () => confirm("End this code? Nodes that have joined stay.") && show("POST");
}

import { getNodes, getSurveys, LoginNeeded, type NodeStatus, type SurveyStatus } from "./api.js";
import { find, viewList } from "./dom.js";
import { getKeys, showKeys, watchJoinCode } from "./keys.js";
import { logIn, watchLogOut } from "./login.js";
import { NodeView } from "./nodes.js";
import "./schedule-form.js";
import { watchSurveyForm } from "./survey-form.js";
import { SurveyView } from "./survey.js";

const refreshMilliseconds = 2000;
const showNodes = viewList<NodeStatus>(find("#nodes"), (node) => node.station, () => new NodeView());
const showSurveys = viewList<SurveyStatus>(find("#surveys"), (status) => status.id, () => new SurveyView());

async function ask() {
  for (;;) {
    try {
      return await Promise.all([getNodes(), getSurveys(), getKeys()]);
    } catch (error) {
      if (!(error instanceof LoginNeeded)) {
        return null;
      }
      await logIn();
    }
  }
}

async function refresh(): Promise<void> {
  const answer = await ask();
  setTimeout(refresh, refreshMilliseconds);
  find("main").classList.toggle("stale", !answer);
  find("#link").classList.toggle("problem", !answer);
  if (!answer) {
    find("#link").textContent = "The gateway does not answer; what is shown is old.";
    return;
  }
  const [nodes, surveys, ring] = answer;
  find("#log-out").hidden = ring.is_local;
  showKeys(ring.keys);
  find("#link").textContent = `${nodes.length} node${nodes.length === 1 ? "" : "s"}`;
  find("#no-nodes").hidden = nodes.length > 0;
  showNodes(nodes);
  showSurveys(surveys);
}

watchSurveyForm();
watchJoinCode();
watchLogOut();
await refresh();

// What the candidate's actions and the clock do to the attempt.

const WARNING_MINUTES = [1, 5];
const TYPING_PAUSE_MILLISECONDS = 900;

let attempt = null; // The one that this tab is running.
let isKept = true;
let timedUntil = null; // When the shown question was last given its time.
let warnedAt = null;
let numberCheck = null;

function save() {
  isKept = saveAttempt(attempt);
  byId("not-saving").hidden = isKept;
}

function isRunning() {
  return attempt !== null && !attempt.finished;
}

// Time counts for a question only while it is on the screen.
function countTime() {
  const now = performance.now();
  const answer = isRunning() && attempt.answers[attempt.position];
  if (answer && timedUntil !== null) answer.milliseconds += now - timedUntil;
  timedUntil = document.hidden ? null : now;
}

function go(position) {
  countTime();
  attempt.position = position;
  save();
  drawNavigation(attempt);
  drawProgress(attempt);
  if (position < total) showQuestion(attempt);
  else if (attempt.finished) showEnd(attempt);
  else showReview(attempt);
}

function run(chosen) {
  attempt = chosen;
  timedUntil = warnedAt = null;
  go(attempt.finished && !settings.keys ? total : attempt.position);
  if (attempt.finished) deliver();
  else tick();
}

function tick() {
  if (!isRunning()) return;
  countTime();
  if (!attempt.deadline) return;
  const seconds = Math.ceil((attempt.deadline - Date.now()) / 1000);
  if (seconds <= 0) return finish("time");
  const minutes = WARNING_MINUTES.find((each) => seconds <= each * 60 && each < settings.minutes);
  drawClock(seconds, minutes !== undefined);
  if (minutes && minutes !== warnedAt) {
    byId("announcement").textContent = say("time_warning", { minutes: Math.ceil(seconds / 60) });
    warnedAt = minutes;
  }
}

function finish(endedBy) {
  countTime();
  Object.assign(attempt, { endedBy, finished: endedBy === "time" ? attempt.deadline : Date.now() });
  byId("announcement").textContent = "";
  go(total);
  deliver();
}

async function deliver() {
  if (!settings.postTo) return drawDelivery(settings.keys ? "" : "download_needed");
  const posted = attempt;
  if (!posted.sent) {
    drawDelivery("sending");
    if (await post(posted)) posted.sent = true;
  }
  if (posted !== attempt) return;
  save();
  drawDelivery(posted.sent ? "sent" : "not_sent");
}

function isHandedIn({ sent, downloaded, finished }) {
  return sent || downloaded || Boolean(finished && settings.keys && !settings.postTo);
}

function changeAnswer(change) {
  tick(); // A sleeping computer may have passed the deadline between ticks.
  if (!isRunning()) return;
  change(attempt.answers[attempt.position]);
  save();
  drawProgress(attempt);
}

function readControls(answer) {
  const { position } = attempt;
  responseFields(position).forEach((field, index) => {
    partsOf(answer)[index].response = enteredResponse(field);
  });
  clearTimeout(numberCheck);
  numberCheck = setTimeout(checkNumbers, TYPING_PAUSE_MILLISECONDS, position);
}

function clearChoices(answer) {
  for (const part of partsOf(answer)) if (!part.written) part.response = "";
}

async function next() {
  const status = statusOf(attempt.answers[attempt.position]);
  const losesQuestion = isRunning() && !settings.back && status !== "answered";
  const warning = say(status === "unanswered" ? "skip_warning" : "skip_part_warning");
  if (!losesQuestion || (await ask(warning, say("skip")))) go(attempt.position + 1);
}

async function submit() {
  const warning = `${byId("progress").textContent}. ${say("submit_warning")}`;
  if ((await ask(warning, say("submit"))) && isRunning()) finish("candidate");
}

async function startAnew(earlier) {
  if (!isHandedIn(earlier) && !(await ask(say("discard_warning"), say("discard")))) return;
  forgetAttempt();
  offerSaved();
}

// Saved answers are never taken up unasked, except by a reload of the tab that gave them.
function offerSaved() {
  attempt = null;
  const saved = savedAttempt();
  byId("candidate").reset();
  if (!saved || (saved.sent && !belongsToThisTab(saved))) return showScreen("start");
  byId("resume").onclick = () => run(saved);
  byId("replace-saved").onclick = () => startAnew(saved);
  byId("download-saved").onclick = () => {
    download(saved);
    saved.downloaded = true;
  };
  showSaved(saved);
}

byId("candidate").onsubmit = (event) => {
  event.preventDefault();
  const fields = Array.from(event.target.querySelectorAll("input"));
  run(newAttempt(fields.map((input) => [input.dataset.label, input.value.trim()])));
};
byId("test").oninput = () => changeAnswer(readControls);
byId("back").onclick = () => go(attempt.position - 1);
byId("next").onclick = next;
byId("overview").onclick = () => go(total);
byId("submit").onclick = submit;
byId("send-again").onclick = deliver;
byId("new-test").onclick = () => startAnew(attempt);
byId("download").onclick = () => {
  download(attempt);
  attempt.downloaded = true;
  save();
};
byId("screens").onclick = ({ target }) => {
  const chosenTile = target.closest("button.tile");
  if (chosenTile) go(Number(chosenTile.dataset.position));
  if (target.closest(".clear")) changeAnswer(clearChoices);
  else if (target.closest("#flag")) changeAnswer((answer) => (answer.flagged = !answer.flagged));
  else return;
  if (isRunning()) drawAnswer(attempt);
};

function toggleReference() {
  const isShown = byId("reference").hidden;
  showReference(isShown);
  byId(isShown ? "reference-title" : "show-reference").focus();
}

if (byId("reference")) {
  byId("show-reference").onclick = byId("hide-reference").onclick = toggleReference;
  byId("reference").onkeydown = ({ key }) => key === "Escape" && toggleReference();
}

function pause() {
  tick();
  if (isRunning()) save();
}

document.addEventListener("visibilitychange", pause);
addEventListener("pagehide", pause);
addEventListener("online", () => attempt?.finished && deliver());
addEventListener("beforeunload", (event) => {
  if (attempt && !isKept && !isHandedIn(attempt)) event.preventDefault();
});
// Another tab has taken the test over, and two would overwrite each other's answers.
addEventListener("storage", (event) => event.key === storageKey && offerSaved());
setInterval(tick, 500);

const reloaded = savedAttempt();
if (reloaded?.fingerprint === settings.fingerprint && belongsToThisTab(reloaded)) run(reloaded);
else offerSaved();

// What the candidate's actions and the clock do to the attempt.

const WARNING_MINUTES = [1, 5];
const TYPING_PAUSE_MILLISECONDS = 900;
const TICK_MILLISECONDS = 500;

let attempt = null; // The one that this tab is running.
let isKept = true; // Whether the browser took the last save.
let timedUntil = null; // When the shown question was last given its time.
let lastWarning = null; // The minutes and the deadline that were last announced.
let numberCheck = null; // The timer that checks numbers once typing pauses.

function save() {
  isKept = saveAttempt(attempt);
  byId("not-saving").hidden = isKept;
}

function isRunning() {
  return attempt !== null && !attempt.finished;
}

// Adds the time since the last call to the current question, if that is on the screen.
function countTime() {
  const now = performance.now();
  const answer = isRunning() && !attempt.reading ? attempt.answers[attempt.position] : null;
  if (answer && timedUntil !== null) answer.milliseconds += now - timedUntil;
  timedUntil = document.hidden ? null : now;
}

// Moves to a position, and shows its screen. `total` is the position of the review or the end.
// `reading` asks for the section's directions, which also come before its first question.
function go(position, reading = false) {
  countTime();
  const isInSection = isRunning() && position < total;
  if (isInSection) enterSection(attempt, sectionAt(position));
  attempt.position = position;
  attempt.reading = isInSection && (reading || !attempt.sections[attempt.section].begun);
  save();
  drawNavigation(attempt);
  drawProgress(attempt);
  if (attempt.reading) showDirections(attempt);
  else if (position < total) showQuestion(attempt);
  else if (attempt.finished) showEnd(attempt);
  else showReview(attempt);
  tick();
}

// Takes up a new or a saved attempt.
function run(chosen) {
  attempt = { ...newSectionStates(), ...chosen };
  timedUntil = null;
  lastWarning = null;
  const wasFinished = attempt.finished;
  // Only a practice test shows its questions once it has ended.
  const position = wasFinished && !settings.keys ? total : attempt.position;
  go(position, attempt.reading);
  if (wasFinished) deliver();
}

// Updates the clock, and ends the section or the test if it is due. Returns whether time ran out.
function tick() {
  if (!isRunning()) return false;
  countTime();
  const clock = nearestClock(attempt);
  if (!clock) return false;
  const seconds = Math.ceil((clock.deadline - Date.now()) / 1000);
  if (seconds <= 0) {
    if (clock.isOfSection) endSectionByTime(clock.deadline);
    else finish("time", clock.deadline);
    return true;
  }
  const minutes = WARNING_MINUTES.find((limit) => seconds <= limit * 60 && limit < clock.minutes);
  drawClock(seconds, minutes !== undefined, clock.isOfSection);
  const warning = `${minutes} ${clock.deadline}`;
  if (minutes && warning !== lastWarning) {
    byId("announcement").textContent = say("time_warning", { minutes: Math.ceil(seconds / 60) });
    lastWarning = warning;
  }
  return false;
}

// A handler that does an action unless time has run out.
// A sleeping computer may have passed a deadline between ticks, and the action is then too late.
function inTime(action) {
  return (...values) => {
    const hasRunOut = tick();
    if (!hasRunOut) action(...values);
  };
}

// Closes the section, and moves to a later one, or to the review, or past the session's end.
function endSectionByTime(deadline) {
  const { title, end } = sections[attempt.section];
  closeSection(attempt, attempt.section);
  const open = openPositions(attempt);
  const later = open.find((position) => position >= end);
  if (later !== undefined) go(later, true);
  else if (open.length && settings.back) go(total);
  else endSession("time", deadline);
  if (isRunning()) drawNotice(say("section_time_up", { section: title }));
}

function endSession(endedBy, time) {
  const session = sessionOf(attempt);
  for (const section of session) closeSection(attempt, section);
  if (isLastSession(attempt)) finish(endedBy, time);
  else go(sections[session.at(-1)].end);
}

function finish(endedBy, time) {
  countTime();
  Object.assign(attempt, { endedBy, finished: time });
  byId("announcement").textContent = "";
  go(total);
  deliver();
}

// Leaves a section's directions for its questions, which starts its clock.
function begin() {
  attempt.sections[attempt.section].begun = true;
  go(attempt.position);
}

// Posts a finished attempt if the spec gives an address, and tells the candidate how it stands.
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

// Whether an attempt can be discarded without loss. Practice with no address needs no handing in.
function isHandedIn({ sent, downloaded, finished }) {
  const isFinishedPractice = Boolean(finished && settings.keys && !settings.postTo);
  return sent || downloaded || isFinishedPractice;
}

// Applies a change to the current answer, unless the time for it has run out.
function changeAnswer(change) {
  if (tick() || !isRunning()) return;
  change(attempt.answers[attempt.position]);
  save();
  drawProgress(attempt);
}

function readControls(answer) {
  const { position } = attempt;
  responseFields(position).forEach((field, index) => {
    partsOf(answer)[index].response = readResponse(field);
  });
  clearTimeout(numberCheck);
  numberCheck = setTimeout(checkNumbers, TYPING_PAUSE_MILLISECONDS, position);
}

function clearChoices(answer) {
  for (const part of partsOf(answer)) {
    if (!part.written) part.response = "";
  }
}

function toggleFlag(answer) {
  answer.flagged = !answer.flagged;
}

// Asks, and resolves to whether the candidate agreed.
// An agreement counts only if time has not moved the candidate on in the meantime.
async function isAgreed(question, agreement) {
  const place = () => [attempt?.id, attempt?.section, attempt?.position, attempt?.finished].join();
  const before = place();
  return (await ask(question, agreement)) && !tick() && place() === before;
}

async function next() {
  const status = statusOf(attempt.answers[attempt.position]);
  const losesQuestion = isRunning() && !settings.back && status !== "answered";
  const warning = say(status === "unanswered" ? "skip_warning" : "skip_part_warning");
  if (!losesQuestion || (await isAgreed(warning, say("skip")))) go(nextPosition(attempt));
}

async function submit() {
  const consequence = say(isLastSession(attempt) ? "submit_warning" : "end_warning");
  const warning = `${byId("progress").textContent}. ${consequence}`;
  if (await isAgreed(warning, byId("submit").textContent)) endSession("candidate", Date.now());
}

async function startAnew(earlier) {
  const mayDiscard = isHandedIn(earlier) || (await ask(say("discard_warning"), say("discard")));
  if (!mayDiscard) return;
  forgetAttempt();
  offerSaved();
}

// Offers the saved attempt if there is one, and otherwise shows the start.
// Saved answers are never taken up unasked, except by a reload of the tab that gave them.
function offerSaved() {
  attempt = null;
  const saved = loadAttempt();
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
byId("back").onclick = inTime(() => go(previousPosition(attempt)));
byId("next").onclick = inTime(next);
byId("overview").onclick = inTime(() => go(total));
byId("submit").onclick = inTime(submit);
for (const button of document.querySelectorAll(".begin")) button.onclick = inTime(begin);
byId("show-directions").onclick = inTime(() => go(attempt.position, true));
byId("send-again").onclick = deliver;
byId("new-test").onclick = () => startAnew(attempt);
byId("download").onclick = () => {
  download(attempt);
  attempt.downloaded = true;
  save();
};
byId("screens").onclick = ({ target }) => {
  const chosenTile = target.closest("button.tile");
  if (chosenTile) inTime(go)(Number(chosenTile.dataset.position));
  if (target.closest(".clear")) changeAnswer(clearChoices);
  else if (target.closest("#flag")) changeAnswer(toggleFlag);
  else return;
  if (isRunning()) drawAnswer(attempt);
};

function toggleReference() {
  const isShown = byId("reference").hidden;
  showReference(isShown);
  byId(isShown ? "reference-title" : "show-reference").focus();
}

if (byId("reference")) {
  byId("show-reference").onclick = toggleReference;
  byId("hide-reference").onclick = toggleReference;
  byId("reference").onkeydown = ({ key }) => key === "Escape" && toggleReference();
}

function pause() {
  tick();
  if (isRunning()) save();
}

document.addEventListener("visibilitychange", pause);
// The browser may keep this page for its Back button, while another goes on past a STOP.
addEventListener("pagehide", () => {
  pause();
  if (isKept) attempt = null;
});
addEventListener("pageshow", ({ persisted }) => {
  if (persisted && isKept) load();
});
addEventListener("online", () => {
  if (attempt?.finished) deliver();
});
addEventListener("beforeunload", (event) => {
  if (attempt && !isKept && !isHandedIn(attempt)) event.preventDefault();
});
// Another tab has taken the test over, and two would overwrite each other's answers.
addEventListener("storage", (event) => {
  if (event.key === storageKey) offerSaved();
});
setInterval(tick, TICK_MILLISECONDS);

// Goes on with this tab's own attempt after a reload. Any other is only offered.
function load() {
  const saved = loadAttempt();
  if (saved?.fingerprint === settings.fingerprint && belongsToThisTab(saved)) run(saved);
  else offerSaved();
}

load();

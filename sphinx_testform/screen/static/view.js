// Drawing an attempt. Nothing here changes one.

const byId = (id) => document.getElementById(id);
const questions = Array.from(document.querySelectorAll(".question"));
const total = questions.length;
const footer = document.querySelector("footer");

function say(name, values = {}) {
  return settings.words[name].replace(/\{(\w+)\}/g, (typed, key) => values[key] ?? typed);
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function isWritten(index) {
  return questions[index].querySelector("textarea") !== null;
}

function enteredResponse(index) {
  const entered = questions[index].querySelectorAll("textarea, input:checked");
  return Array.from(entered, (control) => control.value).join("");
}

function showScreen(name, attempt = null) {
  const isRunning = attempt !== null && !attempt.finished;
  for (const screen of document.querySelectorAll(".screen")) screen.hidden = screen.id !== name;
  footer.hidden = name !== "test" && name !== "review";
  byId("meter").hidden = !isRunning;
  byId("clock").hidden = !(isRunning && attempt.deadline);
  const firstField = attempt?.candidate[0]?.[1];
  byId("who").textContent = firstField ? ` · ${firstField}` : "";
  byId("confirm").close();
  document.querySelector("main").scrollTop = 0;
  scrollTo(0, 0);
  if (name !== "test") focusOn(byId(name));
}

// A form framed in another page must not take the focus from it.
function focusOn(part) {
  if (window === top || document.hasFocus()) part.querySelector("h2").focus({ preventScroll: true });
}

function drawFacts(list, facts) {
  const entry = ([name, value]) => element("div", element("dt", name), element("dd", value));
  list.replaceChildren(...facts.filter(([, value]) => value !== "").map(entry));
}

function counts({ answers }) {
  const answered = answers.filter(isAnswered).length;
  return [
    [say("answered"), answered],
    [say("unanswered"), answers.length - answered],
  ];
}

function drawProgress({ answers }) {
  const answered = answers.filter(isAnswered).length;
  byId("progress").textContent = say("progress", { answered, total });
  byId("meter").firstElementChild.style.width = `${(100 * answered) / total}%`;
}

function drawClock(secondsLeft, isLow) {
  const twoDigits = (number) => String(Math.floor(number)).padStart(2, "0");
  const hours = secondsLeft >= 3600 ? `${Math.floor(secondsLeft / 3600)}:` : "";
  const minutes = twoDigits((secondsLeft / 60) % 60);
  byId("time-left").textContent = `${hours}${minutes}:${twoDigits(secondsLeft % 60)}`;
  byId("clock").classList.toggle("low", isLow);
}

function drawNavigation({ position, finished }) {
  const isReview = position === total;
  const mayGoBack = settings.back || finished;
  byId("back").hidden = !mayGoBack;
  byId("back").disabled = position === 0;
  byId("overview").hidden = isReview || !mayGoBack;
  byId("overview").textContent = say(finished ? "results" : "review");
  byId("next").hidden = isReview;
  byId("submit").hidden = !isReview;
}

function showQuestion(attempt) {
  const question = questions[attempt.position];
  const set = question.closest(".set");
  for (const each of questions) each.hidden = each !== question;
  for (const each of document.querySelectorAll(".set")) each.hidden = each !== set;
  question.querySelector(".question-head").append(byId("flag"));
  drawAnswer(attempt);
  showScreen("test", attempt);
  question.parentElement.scrollTop = 0;
  for (const part of set.querySelectorAll(".tf-table, .tf-formula")) {
    if (part.scrollWidth > part.clientWidth) part.tabIndex = 0; // So that keys can scroll it.
  }
  focusOn(question);
}

function drawAnswer(attempt) {
  const { position, finished } = attempt;
  const { response, flagged } = attempt.answers[position];
  const question = questions[position];
  const key = finished ? settings.keys[position] : "";
  for (const input of question.querySelectorAll("input")) {
    input.checked = response.includes(input.value);
    input.disabled = Boolean(finished);
    const isKey = key.includes(input.value);
    input.parentElement.classList.toggle("key", isKey);
    input.parentElement.classList.toggle("miss", key !== "" && input.checked && !isKey);
  }
  for (const box of question.querySelectorAll("textarea")) {
    Object.assign(box, { value: response, readOnly: Boolean(finished) });
  }
  for (const button of question.querySelectorAll(".clear")) button.hidden = Boolean(finished);
  byId("flag").hidden = Boolean(finished) || !settings.back;
  byId("flag").setAttribute("aria-pressed", flagged);
  for (const feedback of question.querySelectorAll(".feedback")) {
    const result = verdict(attempt.answers[position], position);
    Object.assign(feedback, { hidden: !finished, className: `feedback ${result}` });
    feedback.querySelector(".verdict").textContent = finished ? say(result) : "";
    feedback.tabIndex = 0; // With its controls off, the pane has nothing else to scroll by.
  }
}

function verdict(answer, index) {
  if (answer.written || !settings.keys[index]) return "not_scored";
  if (!isAnswered(answer)) return "unanswered";
  return answer.response === settings.keys[index] ? "correct" : "incorrect";
}

function tile(index, status, isFlagged, isButton) {
  const number = index + 1;
  const made = element(isButton ? "button" : "div", element("b", number), " ", say(status));
  made.className = `tile ${status}`;
  if (isButton) {
    made.dataset.position = index;
    const notes = [say("question_number", { number }), say(status), isFlagged && say("flagged")];
    made.setAttribute("aria-label", notes.filter(Boolean).join(", "));
  }
  if (isFlagged) made.append(byId("flag").querySelector("svg").cloneNode(true));
  return element("li", made);
}

function showReview(attempt) {
  const flagged = [say("flagged"), attempt.answers.filter((answer) => answer.flagged).length];
  drawFacts(byId("review-facts"), [...counts(attempt), ...(settings.back ? [flagged] : [])]);
  const tiles = attempt.answers.map((answer, index) =>
    tile(index, isAnswered(answer) ? "answered" : "unanswered", answer.flagged, settings.back),
  );
  byId("review-tiles").replaceChildren(...tiles);
  if (!settings.back) byId("review-tiles").tabIndex = 0;
  showScreen("review", attempt);
}

function showEnd(attempt) {
  byId("end-title").textContent = say(attempt.endedBy === "time" ? "time_up" : "finished");
  if (settings.keys) {
    const results = attempt.answers.map(verdict);
    const score = results.filter((result) => result === "correct").length;
    const scored = results.filter((result) => result !== "not_scored").length;
    byId("score").textContent = scored ? say("score", { score, total: scored }) : "";
    const tiles = results.map((result, index) => tile(index, result, false, true));
    byId("result-tiles").replaceChildren(...tiles);
  } else {
    drawFacts(byId("end-facts"), counts(attempt));
  }
  showScreen("end", attempt);
}

// `status` is the name of a phrase, or empty.
function drawDelivery(status) {
  Object.assign(byId("delivery"), { className: status, textContent: status && say(status) });
  byId("send-again").hidden = status !== "not_sent";
  byId("download").classList.toggle("primary", status === "download_needed");
}

function showSaved(attempt) {
  const fits = attempt.fingerprint === settings.fingerprint;
  const style = { dateStyle: "medium", timeStyle: "short" };
  const started = new Date(attempt.started).toLocaleString(document.documentElement.lang, style);
  drawFacts(byId("saved-facts"), [...attempt.candidate, [say("started"), started]]);
  byId("saved-advice").textContent = say(fits ? "saved_same" : "saved_changed");
  byId("resume").hidden = !fits;
  showScreen("saved");
}

// Resolves to whether the candidate agreed.
function ask(question, agreement) {
  const dialog = byId("confirm");
  byId("confirm-text").textContent = question;
  byId("confirm-yes").textContent = agreement;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "yes");
  });
}

// Drawing an attempt. Nothing here changes one.

const byId = (id) => document.getElementById(id);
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

function showScreen(name, attempt = null) {
  const isRunning = attempt !== null && !attempt.finished;
  for (const screen of document.querySelectorAll(".screen")) screen.hidden = screen.id !== name;
  footer.hidden = !["test", "review", "directions"].includes(name);
  byId("section-bar").hidden = name !== "test" || !hasSections;
  drawNotice("");
  byId("meter").hidden = !isRunning;
  byId("clock").hidden = !(isRunning && nearestClock(attempt));
  const firstField = attempt?.candidate[0]?.[1];
  byId("who").textContent = firstField ? ` · ${firstField}` : "";
  byId("confirm").close();
  // On a phone the reference pages stand in the place of the screen.
  if (!byId("screens").offsetWidth && byId("reference")) showReference(false);
  openToKeys();
  byId("screens").scrollTop = 0;
  scrollTo(0, 0);
  if (name !== "test") focusOn(byId(name));
}

// A form framed in another page must not take the focus from it.
function focusOn(part) {
  if (window === top || document.hasFocus()) part.querySelector("h2:not([hidden] *)").focus({ preventScroll: true });
}

function drawFacts(list, facts) {
  const entry = ([name, value]) => element("div", element("dt", name), element("dd", value));
  list.replaceChildren(...facts.filter(([, value]) => value !== "").map(entry));
}

function countOf(status, answers) {
  return answers.filter((answer) => statusOf(answer) === status).length;
}

function counts(answers) {
  return [
    [say("answered"), countOf("answered", answers)],
    [say("partly_answered"), countOf("partly_answered", answers) || ""],
    [say("unanswered"), countOf("unanswered", answers)],
  ];
}

function sessionAnswers(attempt) {
  return sessionOf(attempt).flatMap(positionsIn).map((position) => attempt.answers[position]);
}

function drawProgress(attempt) {
  const answers = sessionAnswers(attempt);
  const answered = countOf("answered", answers);
  byId("progress").textContent = say("progress", { answered, total: answers.length });
  byId("meter").firstElementChild.style.width = `${(100 * answered) / answers.length}%`;
}

function drawNotice(text) {
  byId("notice").textContent = text;
}

function drawClock(secondsLeft, isLow, isOfSection) {
  byId("clock").firstElementChild.textContent = say(isOfSection ? "section_time_left" : "time_left");
  const twoDigits = (number) => String(Math.floor(number)).padStart(2, "0");
  const hours = secondsLeft >= 3600 ? `${Math.floor(secondsLeft / 3600)}:` : "";
  const minutes = twoDigits((secondsLeft / 60) % 60);
  byId("time-left").textContent = `${hours}${minutes}:${twoDigits(secondsLeft % 60)}`;
  byId("clock").classList.toggle("low", isLow);
}

function drawNavigation(attempt) {
  const { position, finished, reading, section } = attempt;
  const isReview = position === total;
  const mayGoBack = settings.back || finished;
  const { begun } = attempt.sections[section];
  byId("back").disabled = previousPosition(attempt) === undefined;
  byId("back").hidden = !mayGoBack || (reading && (begun || byId("back").disabled));
  byId("overview").hidden = isReview || reading || !mayGoBack;
  byId("overview").textContent = say(finished ? "results" : "review");
  byId("next").hidden = isReview || reading;
  byId("submit").hidden = !isReview;
  const ending = sessionOf(attempt).length > 1 ? "end_sections" : "end_section";
  byId("submit").textContent = say(isLastSession(attempt) ? "submit" : ending);
}

function showDirections(attempt) {
  byId("directions").querySelectorAll(".card").forEach((card, section) => {
    card.hidden = section !== attempt.section;
    const { begun } = attempt.sections[section];
    card.querySelector(".begin").textContent = say(begun ? "back_to_questions" : "start_section");
  });
  showScreen("directions", attempt);
}

function showQuestion(attempt) {
  const { title, hasDirections } = sections[sectionAt(attempt.position)];
  byId("section-title").textContent = title;
  byId("show-directions").hidden = !hasDirections || Boolean(attempt.finished);
  const question = questions[attempt.position];
  const set = question.closest(".set");
  for (const each of questions) each.hidden = each !== question;
  for (const each of document.querySelectorAll(".set")) each.hidden = each !== set;
  question.querySelector(".question-head").append(byId("flag"));
  drawAnswer(attempt);
  showScreen("test", attempt);
  question.parentElement.scrollTop = 0;
  focusOn(question);
}

// So that keys can scroll what is too wide.
function openToKeys() {
  for (const part of document.querySelectorAll(".tf-table, .tf-formula")) {
    if (part.scrollWidth > part.clientWidth) part.tabIndex = 0;
  }
}

function showReference(isShown) {
  byId("reference").hidden = !isShown;
  byId("show-reference").setAttribute("aria-expanded", isShown);
  openToKeys();
}

function drawAnswer(attempt) {
  const { position, finished } = attempt;
  const answer = attempt.answers[position];
  const question = questions[position];
  const keys = finished && settings.keys[position];
  const marks = keys && marksOf(answer, position);
  responseFields(position).forEach((field, index) => {
    drawResponse(field, partsOf(answer)[index].response, keys?.[index], marks?.parts[index]);
  });
  checkNumbers(position);
  for (const button of question.querySelectorAll(".clear")) button.hidden = Boolean(finished);
  byId("flag").hidden = Boolean(finished) || !settings.back;
  byId("flag").setAttribute("aria-pressed", answer.flagged);
  const feedback = question.querySelector(".feedback");
  if (feedback) feedback.hidden = !marks;
  if (marks) drawFeedback(feedback, marks);
}

function drawFeedback(feedback, marks) {
  feedback.className = `feedback ${marks.result}`;
  feedback.tabIndex = 0; // With its controls off, the pane has nothing else to scroll by.
  feedback.querySelector(".verdict").textContent = say(marks.result);
  if (settings.points && marks.points) feedback.querySelector(".earned").textContent = pointsEarned([marks]);
  feedback.querySelectorAll(".part-verdict").forEach((verdict, index) => {
    verdict.textContent = `${say(marks.parts[index])}.`;
  });
}

function marksOf(answer, index) {
  return marked(settings.keys[index], partsOf(answer).map((part) => part.response));
}

function pointsEarned(marks) {
  const sum = (name) => Number(marks.reduce((all, each) => all + each[name], 0).toFixed(2));
  const shown = (name) => String(sum(name)).replace(".", say("decimal_mark"));
  return say("score_points", { score: shown("earned"), total: shown("points") });
}

function tile(index, status, isFlagged, isButton) {
  const { number } = settings.items[index];
  const made = element(isButton ? "button" : "div", element("b", number), " ", say(status));
  made.className = `tile ${status}`;
  if (isButton) {
    made.dataset.position = index;
    const notes = [say("question_number", { number }), say(status), isFlagged && say("flagged")];
    notes.unshift(sections[sectionAt(index)].title);
    made.setAttribute("aria-label", notes.filter(Boolean).join(", "));
  }
  if (isFlagged) made.append(byId("flag").querySelector("svg").cloneNode(true));
  return element("li", made);
}

// A list of tiles for each section, under its title and a remark.
function drawTiles(holder, attempt, tileAt, remarkOn) {
  const lists = sessionOf(attempt).flatMap((section) => {
    const list = element("ol", ...positionsIn(section).map(tileAt));
    list.className = "tiles";
    if (!list.querySelector("button")) list.tabIndex = 0; // So that keys can scroll to it.
    const title = element("h3", sections[section].title, " ", element("small", remarkOn(section)));
    return hasSections ? [title, list] : [list];
  });
  holder.replaceChildren(...lists);
}

function showReview(attempt) {
  const answers = sessionAnswers(attempt);
  const flagged = [say("flagged"), answers.filter((answer) => answer.flagged).length];
  drawFacts(byId("review-facts"), [...counts(answers), ...(settings.back ? [flagged] : [])]);
  const open = new Set(settings.back ? openPositions(attempt) : []);
  const tileAt = (index) => {
    const answer = attempt.answers[index];
    return tile(index, statusOf(answer), answer.flagged, open.has(index));
  };
  const remarkOn = (section) => (attempt.sections[section].closed ? say("time_up") : "");
  drawTiles(byId("review-tiles"), attempt, tileAt, remarkOn);
  showScreen("review", attempt);
}

function scoreWords(marks) {
  const scored = marks.filter(({ result }) => result !== "not_scored");
  const score = scored.filter(({ result }) => result === "correct").length;
  if (!scored.length) return "";
  return settings.points ? pointsEarned(marks) : say("score", { score, total: scored.length });
}

function showEnd(attempt) {
  byId("end-title").textContent = say(attempt.endedBy === "time" ? "time_up" : "finished");
  if (settings.keys) {
    const marks = attempt.answers.map(marksOf);
    byId("score").textContent = scoreWords(marks);
    byId("score-note").hidden = !marks.some(({ parts }) => parts.includes("not_scored"));
    const tileAt = (index) => tile(index, marks[index].result, false, true);
    const remarkOn = (section) => scoreWords(positionsIn(section).map((index) => marks[index]));
    drawTiles(byId("result-tiles"), attempt, tileAt, remarkOn);
  } else {
    drawFacts(byId("end-facts"), counts(attempt.answers));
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

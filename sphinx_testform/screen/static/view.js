// Drawing an attempt. Nothing here changes one.

const byId = (id) => document.getElementById(id);
const total = questions.length;
const footer = document.querySelector("footer");

// A phrase in the form's language, with each {name} in it filled from `values`.
function say(name, values = {}) {
  return settings.words[name].replace(/\{(\w+)\}/g, (typed, key) => values[key] ?? typed);
}

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

// Shows the screen with this id, and the parts of the header and the footer that go with it.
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
  makeWideContentFocusable();
  byId("screens").scrollTop = 0;
  scrollTo(0, 0);
  if (name !== "test") focusOn(byId(name));
}

// Focuses a part's visible heading. A form framed in another page must not take the focus from it.
function focusOn(part) {
  const isFramed = window !== top;
  if (isFramed && !document.hasFocus()) return;
  part.querySelector("h2:not([hidden] *)").focus({ preventScroll: true });
}

// Fills a description list with [name, value] pairs. One with an empty value is left out.
function drawFacts(list, facts) {
  const entry = ([name, value]) => element("div", element("dt", name), element("dd", value));
  list.replaceChildren(...facts.filter(([, value]) => value !== "").map(entry));
}

function countOf(status, answers) {
  return answers.filter((answer) => statusOf(answer) === status).length;
}

// The facts that say how many questions are answered.
function countAnswers(answers) {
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

// Shows those of the footer's buttons that apply. The position after the last is the review.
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
  for (const section of questions) section.hidden = section !== question;
  for (const holder of document.querySelectorAll(".set")) holder.hidden = holder !== set;
  question.querySelector(".question-head").append(byId("flag"));
  drawAnswer(attempt);
  showScreen("test", attempt);
  question.parentElement.scrollTop = 0;
  focusOn(question);
}

// Lets the keyboard reach, and so scroll, each table or formula that is too wide.
function makeWideContentFocusable() {
  for (const part of document.querySelectorAll(".tf-table, .tf-formula")) {
    if (part.scrollWidth > part.clientWidth) part.tabIndex = 0;
  }
}

function showReference(isShown) {
  byId("reference").hidden = !isShown;
  byId("show-reference").setAttribute("aria-expanded", isShown);
  makeWideContentFocusable();
}

// Draws the current question's answer, with its feedback once a practice test has ended.
function drawAnswer(attempt) {
  const { position, finished } = attempt;
  const answer = attempt.answers[position];
  const question = questions[position];
  const keys = finished ? settings.keys[position] : null;
  const marks = keys ? markAnswer(answer, position) : null;
  responseFields(position).forEach((field, index) => {
    const key = keys?.[marks.pairing[index]];
    drawResponse(field, partsOf(answer)[index].response, key, marks?.parts[index]);
  });
  checkNumbers(position);
  for (const button of question.querySelectorAll(".clear")) button.hidden = Boolean(finished);
  byId("flag").hidden = Boolean(finished) || !settings.back;
  byId("flag").setAttribute("aria-pressed", answer.flagged);
  const feedback = question.querySelector(".feedback");
  if (feedback) feedback.hidden = !marks;
  if (!marks) return;
  const { spare } = sumForm(settings.scheme, attempt.answers.map(markAnswer));
  drawFeedback(feedback, marks, spare.includes(position));
}

function drawFeedback(feedback, marks, isSpare) {
  feedback.className = `feedback ${marks.result}`;
  feedback.tabIndex = 0; // With its controls off, the pane has nothing else to scroll by.
  feedback.querySelector(".verdict").textContent = say(marks.result);
  if (settings.points && marks.points) {
    feedback.querySelector(".earned").textContent = describePoints(marks);
  }
  feedback.querySelectorAll(".part-verdict").forEach((verdict, index) => {
    verdict.textContent = `${say(marks.parts[index])}.`;
  });
  feedback.querySelector(".spare").hidden = !isSpare;
  feedback.querySelector(".spare").textContent = isSpare ? say("others_count") : "";
  // Where answers may be in any order, each part shows the key that it was paired with.
  const answers = Array.from(feedback.querySelectorAll(".answer"), (line) => line.querySelector(".right-answer"));
  const texts = answers.map((answer) => answer && (answer.dataset.text ??= answer.textContent));
  answers.forEach((answer, index) => {
    if (answer) answer.textContent = texts[marks.pairing[index]];
  });
}

function markAnswer(answer, index) {
  const responses = partsOf(answer).map((part) => part.response);
  return markQuestion(settings.keys[index], responses, settings.scheme.questions[index]);
}

// Points with the language's decimal mark. An eighth is shown exactly, and a third as 0.33.
function formatPoints(points) {
  const isExact = roundTotal(points) === Number(points.toFixed(4));
  const rounded = Number(points.toFixed(isExact ? 4 : 2));
  return String(rounded).replace(".", say("decimal_mark")).replace("-", "−");
}

// The words for the points earned on a question, a section or the form, out of those that could be.
function describePoints({ earned, points }) {
  return say("score_points", { score: formatPoints(earned), total: formatPoints(points) });
}

// A list entry with a question's number and status. As a button, it leads to the question.
function createTile(index, status, isFlagged, isButton) {
  const { number } = settings.items[index];
  const tile = element(isButton ? "button" : "div", element("b", number), " ", say(status));
  tile.className = `tile ${status}`;
  if (isButton) {
    tile.dataset.position = index;
    const notes = [sections[sectionAt(index)].title, say("question_number", { number }), say(status)];
    if (isFlagged) notes.push(say("flagged"));
    tile.setAttribute("aria-label", notes.filter(Boolean).join(", "));
  }
  if (isFlagged) tile.append(byId("flag").querySelector("svg").cloneNode(true));
  return element("li", tile);
}

// Draws a list of tiles for each section, under its title and a remark.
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
  const facts = countAnswers(answers);
  if (settings.back) facts.push([say("flagged"), answers.filter((answer) => answer.flagged).length]);
  drawFacts(byId("review-facts"), facts);
  const open = new Set(settings.back ? openPositions(attempt) : []);
  const tileAt = (index) => {
    const answer = attempt.answers[index];
    return createTile(index, statusOf(answer), answer.flagged, open.has(index));
  };
  const remarkOn = (section) => (attempt.sections[section].closed ? say("time_up") : "");
  drawTiles(byId("review-tiles"), attempt, tileAt, remarkOn);
  showScreen("review", attempt);
}

// The words for the score on some questions, or none if a computer can mark none of them.
function describeScore(marks, total) {
  const scored = marks.filter(({ result }) => result !== "not_scored");
  const score = scored.filter(({ result }) => result === "correct").length;
  if (!scored.length) return "";
  return settings.points ? describePoints(total) : say("score", { score, total: scored.length });
}

// The words for the level that a total reaches, or none if that is not known.
function describeLevel({ level }) {
  if (level === null) return "";
  return level ? say("level_reached", { level }) : say("no_level");
}

function showEnd(attempt) {
  byId("end-title").textContent = say(attempt.endedBy === "time" ? "time_up" : "finished");
  if (settings.keys) {
    const marks = attempt.answers.map(markAnswer);
    const total = sumForm(settings.scheme, marks);
    byId("score").textContent = describeScore(marks, total);
    byId("level").textContent = describeLevel(total);
    byId("level").hidden = total.level === null;
    byId("score-note").hidden = !marks.some(({ parts }) => parts.includes("not_scored"));
    const statusAt = (index) => (total.spare.includes(index) ? "not_counted" : marks[index].result);
    const tileAt = (index) => createTile(index, statusAt(index), false, true);
    const remarkOn = (section) => {
      const sectionTotal = total.bySection[section];
      const score = describeScore(positionsIn(section).map((index) => marks[index]), sectionTotal);
      return [score, describeLevel(sectionTotal)].filter(Boolean).join(" · ");
    };
    drawTiles(byId("result-tiles"), attempt, tileAt, remarkOn);
  } else {
    drawFacts(byId("end-facts"), countAnswers(attempt.answers));
  }
  showScreen("end", attempt);
}

// Tells whether the attempt has been handed in. `status` is the name of a phrase, or empty.
function drawDelivery(status) {
  byId("delivery").className = status;
  byId("delivery").textContent = status ? say(status) : "";
  byId("send-again").hidden = status !== "not_sent";
  byId("download").classList.toggle("primary", status === "download_needed");
}

// Offers a saved attempt. It can be resumed only if the form has not changed since.
function showSaved(attempt) {
  const fits = attempt.fingerprint === settings.fingerprint;
  const style = { dateStyle: "medium", timeStyle: "short" };
  const started = new Date(attempt.started).toLocaleString(document.documentElement.lang, style);
  drawFacts(byId("saved-facts"), [...attempt.candidate, [say("started"), started]]);
  byId("saved-advice").textContent = say(fits ? "saved_same" : "saved_changed");
  byId("resume").hidden = !fits;
  showScreen("saved");
}

// Asks a question in a dialog, and resolves to whether the candidate agreed.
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

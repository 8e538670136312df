// What a candidate sees and does on a practice form, through its controls alone.
// It runs in the page, since a round trip for each answer would take minutes.

const isVisible = (element) => element.checkVisibility();
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const visible = (selector) => all(selector).find(isVisible);
const idOf = (question) => question.textContent.match(/item\d\d/)[0];

// The options of a place to answer: each one's control, label and last word.
function listOptions(place) {
  return all("input[type=radio], input[type=checkbox], option:not([value=''])", place).map(
    (control) => ({
      control,
      label: control.closest("label.tf-option")?.querySelector("b").textContent ?? control.value,
      word: (control.closest("label.tf-option") ?? control).textContent.trim().split(/\s/).at(-1),
    }),
  );
}

// The questions in their order, with the label of each option.
function readForm() {
  return all(".question").map((question) => [
    idOf(question),
    all(".response", question).map((place) =>
      Object.fromEntries(listOptions(place).map(({ word, label }) => [word, label])),
    ),
  ]);
}

// An entry is a text to type, or a list of the options to choose.
function enter(place, entry) {
  const field = place.querySelector("select, textarea, input[type=text]");
  const chosen = listOptions(place).filter(({ word }) => entry.includes(word));
  if (!field) return chosen.forEach(({ control }) => control.click());
  field.value = Array.isArray(entry) ? (chosen[0]?.control.value ?? "") : entry;
  for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
}

function answerAll(entries) {
  visible("#candidate button").click();
  for (const _ of all(".question")) {
    visible(".begin")?.click();
    const question = visible(".question");
    all(".response", question).forEach((place, n) => enter(place, entries[idOf(question)][n]));
    visible("#next").click();
  }
  visible("#submit").click();
  visible("#confirm-yes").click();
  return new Promise((resolve) => all("#confirm")[0].addEventListener("close", resolve));
}

function readResults() {
  const results = { score: visible("#score").textContent, questions: {} };
  results.level = visible("#level")?.textContent ?? "";
  all("#result-tiles button")[0].click();
  for (const _ of all(".question")) {
    visible(".begin")?.click();
    const question = visible(".question");
    results.questions[idOf(question)] = question.querySelector(".earned").textContent;
    visible("#next")?.click();
  }
  return results;
}

window.candidate = { readForm, sit: (entries) => answerAll(entries).then(readResults) };

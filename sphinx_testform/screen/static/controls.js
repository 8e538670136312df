// Reading and setting a question's controls, whatever its type.

const questions = Array.from(document.querySelectorAll(".question"));

// The elements that take a question's responses: one for each part, or one if it has none.
// They are sorted, because a gap in a caption can stand out of turn.
function responseFields(index) {
  const fields = Array.from(questions[index].querySelectorAll(".response"));
  const partIndex = (field) => field.dataset.part ?? 0;
  return fields.sort((first, second) => partIndex(first) - partIndex(second));
}

function hasParts(index) {
  return questions[index].dataset.layout !== "single";
}

// Whether the field takes typed text, and not the labels of options.
function isTyped(field) {
  return field.querySelector("textarea, input[type=text]") !== null;
}

// Whether the order of the labels counts, as in a row of menus. Boxes are ticked in no order.
function isOrdered(field) {
  return field.querySelector("select") !== null;
}

// What a field holds: the text typed, or the labels chosen.
function readResponse(field) {
  const entered = field.querySelectorAll("textarea, select, input[type=text], input:checked");
  return Array.from(entered, (control) => control.value).join("");
}

// Sets a field's controls to a response.
// `key` is given once a practice test has ended, and `result` is how the response was marked.
function drawResponse(field, response, key, result) {
  const isLocked = Boolean(key);
  const keyLabels = key?.labels ?? "";
  field.dataset.result = result ?? "";
  for (const [place, control] of field.querySelectorAll("textarea, select, input").entries()) {
    if (control.matches("select")) {
      // Each menu holds one label, as readResponse joins them.
      control.value = Array.from(response)[place] ?? "";
      control.disabled = isLocked;
    } else if (isTyped(field)) {
      control.value = response;
      control.readOnly = isLocked;
    } else {
      control.checked = response.includes(control.value);
      control.disabled = isLocked;
      const isKey = keyLabels.includes(control.value);
      control.parentElement.classList.toggle("key", isKey);
      control.parentElement.classList.toggle("miss", keyLabels !== "" && control.checked && !isKey);
    }
  }
}

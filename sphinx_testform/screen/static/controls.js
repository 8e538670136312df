// Reading and setting a question's controls, whatever its type.

const questions = Array.from(document.querySelectorAll(".question"));

// One for each part, or one for a question that has none. A gap in a caption can stand out of turn.
function responseFields(index) {
  const fields = Array.from(questions[index].querySelectorAll(".response"));
  return fields.sort((one, other) => (one.dataset.part ?? 0) - (other.dataset.part ?? 0));
}

function hasParts(index) {
  return questions[index].dataset.layout !== "single";
}

// Whether the field takes typed text, and not the labels of options.
function isTyped(field) {
  return field.querySelector("textarea, input[type=text]") !== null;
}

function enteredResponse(field) {
  const entered = field.querySelectorAll("textarea, select, input[type=text], input:checked");
  return Array.from(entered, (control) => control.value).join("");
}

// `key` is given once a practice test has ended, and `result` is how the response was marked.
function drawResponse(field, response, key, result) {
  const labels = key?.labels ?? "";
  field.dataset.result = result ?? "";
  for (const control of field.querySelectorAll("textarea, select, input")) {
    if (control.matches("select")) Object.assign(control, { value: response, disabled: Boolean(key) });
    else if (isTyped(field)) Object.assign(control, { value: response, readOnly: Boolean(key) });
    else {
      Object.assign(control, { checked: response.includes(control.value), disabled: Boolean(key) });
      const isKey = labels.includes(control.value);
      control.parentElement.classList.toggle("key", isKey);
      control.parentElement.classList.toggle("miss", labels !== "" && control.checked && !isKey);
    }
  }
}

// Handing an attempt in: as a CSV download, or as JSON posted to the spec's address.

const SEND_TIMEOUT_MILLISECONDS = 20000;

// A spreadsheet runs a cell that starts as a formula does, such as =1+1 or @SUM(A1).
const FORMULA_START = /^(\s*[-=+@＝＋－＠]|[\t\r])/;
// Some split cells at semicolons too, so a formula after one could be run, as in a;=1.
const SEMICOLON_BEFORE_FORMULA = /;(?="?\s*(?:[=@]|[-+]\s*[^\d\s]))/g;
// A number such as -5 or +0,5 starts as a formula does, but is harmless.
const SIGNED_NUMBER = /^[-+]?\d+([.,]\d+)?$/;
const NEEDS_QUOTES = /[",;\t\r\n]/;
const BYTE_ORDER_MARK = "\ufeff";

// The bank's letters for the labels chosen. Null for typed text, or if the letters are withheld.
function toBankLetters({ letters, labels = "ABCDEFGHIJ" }, { response, written, ordered }) {
  if (written || !letters) return null;
  const bankLetters = Array.from(response, (label) => letters[Array.from(labels).indexOf(label)]);
  if (!ordered) bankLetters.sort();
  return bankLetters.join("");
}

// The responses of a record: one for each part, or for a question that has none.
// They come from the attempt alone, since the page may by now show another form.
function listResponses({ answers }) {
  const anyParts = answers.some((answer) => answer.parts);
  const rows = [];
  for (const [index, answer] of answers.entries()) {
    for (const [partIndex, part] of partsOf(answer).entries()) {
      const place = { position: index + 1 };
      if (answer.section) {
        place.section = answer.section;
        place.number = answer.number;
      }
      if (anyParts) place.part = answer.parts ? partIndex + 1 : null;
      rows.push({
        ...place,
        item: answer.id,
        response: part.response,
        bank_response: toBankLetters(answer, part),
        seconds: Math.round(answer.milliseconds / 100) / 10,
        flagged: answer.flagged,
      });
    }
  }
  return rows;
}

// What is handed in of an attempt. scoring/records.py reads it.
function buildRecord(attempt) {
  const timestamp = (time) => time && new Date(time).toISOString();
  return {
    test: settings.test,
    form: settings.form,
    fingerprint: attempt.fingerprint,
    attempt: attempt.id,
    started: timestamp(attempt.started),
    finished: timestamp(attempt.finished),
    ended_by: attempt.endedBy,
    candidate: Object.fromEntries(attempt.candidate),
    responses: listResponses(attempt),
  };
}

// A value as a cell of a CSV file. An apostrophe keeps a spreadsheet from running it.
function csvCell(value) {
  let text = String(value ?? "").replace(SEMICOLON_BEFORE_FORMULA, ";'");
  if (FORMULA_START.test(text) && !SIGNED_NUMBER.test(text)) text = `'${text}`;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// The record as CSV. Each row has one response, after the fields that are common to all.
function csvText(attempt) {
  const { candidate, responses, ...common } = buildRecord(attempt);
  for (const [label, value] of attempt.candidate) common[`candidate: ${label}`] = value;
  const rows = responses.map((response) => ({ ...common, ...response }));
  const table = [Object.keys(rows[0]), ...rows.map(Object.values)];
  const lines = table.map((cells) => cells.map(csvCell).join(",") + "\r\n");
  return BYTE_ORDER_MARK + lines.join("");
}

function download(attempt) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([csvText(attempt)], { type: "text/csv" }));
  link.download = `${settings.test}-${settings.form}-${attempt.id}.csv`;
  link.click();
}

// Posts the record, and resolves to whether the server took it.
// A redirect, as to a login page, is no receipt.
async function post(attempt) {
  try {
    const reply = await fetch(settings.postTo, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(buildRecord(attempt)),
      redirect: "error",
      signal: AbortSignal.timeout(SEND_TIMEOUT_MILLISECONDS),
    });
    return reply.ok;
  } catch {
    return false;
  }
}

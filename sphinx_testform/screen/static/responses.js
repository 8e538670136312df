// Handing an attempt in: as a CSV download, or as JSON posted to the spec's address.

const SEND_TIMEOUT_MILLISECONDS = 20000;

function bankResponse({ letters, labels = "ABCDEFGHIJ" }, { response, written }) {
  if (written || !letters) return null;
  const bankLetters = Array.from(response, (label) => letters[Array.from(labels).indexOf(label)]);
  return bankLetters.sort().join("");
}

// One for each part, or question that has none.
function responseRows({ answers }) {
  const anyParts = answers.some((answer) => answer.parts);
  return answers.flatMap((answer, index) =>
    partsOf(answer).map((part, partIndex) => ({
      position: index + 1,
      ...(answer.section && { section: answer.section, number: answer.number }),
      ...(anyParts && { part: answer.parts ? partIndex + 1 : null }),
      item: answer.id,
      response: part.response,
      bank_response: bankResponse(answer, part),
      seconds: Math.round(answer.milliseconds / 100) / 10,
      flagged: answer.flagged,
    })),
  );
}

function record(attempt) {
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
    responses: responseRows(attempt),
  };
}

// An apostrophe keeps a spreadsheet from running a cell. Some split cells at semicolons too.
function csvCell(value) {
  let text = String(value ?? "").replace(/;(?="?\s*(?:[=@]|[-+]\s*[^\d\s]))/g, ";'");
  const isNumber = /^[-+]?\d+([.,]\d+)?$/.test(text);
  if (/^(\s*[-=+@＝＋－＠]|[\t\r])/.test(text) && !isNumber) text = `'${text}`;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvText(attempt) {
  const { candidate, responses, ...common } = record(attempt);
  for (const [label, value] of attempt.candidate) common[`candidate: ${label}`] = value;
  const rows = responses.map((response) => ({ ...common, ...response }));
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)];
  return `\ufeff${lines.map((cells) => `${cells.map(csvCell).join(",")}\r\n`).join("")}`;
}

function download(attempt) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([csvText(attempt)], { type: "text/csv" }));
  link.download = `${settings.test}-${settings.form}-${attempt.id}.csv`;
  link.click();
}

// Resolves to whether the server took it. A redirect, as to a login page, is no receipt.
async function post(attempt) {
  try {
    const reply = await fetch(settings.postTo, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(record(attempt)),
      redirect: "error",
      signal: AbortSignal.timeout(SEND_TIMEOUT_MILLISECONDS),
    });
    return reply.ok;
  } catch {
    return false;
  }
}

// Reading numbers, and marking in practice mode. It follows items/typed_keys.py and items/responses.py,
// and a test holds it to them. A fraction is [numerator, denominator], as BigInts.

const LONGEST_NUMBER = 100;
const SPACES = /[\p{White_Space}\x1c-\x1f]+/u;
const withAnyDigits = ({ source }) => new RegExp(source.replaceAll("\\d", "\\p{Nd}"), "u");
const FRACTION = withAnyDigits(/^(?:(\d+) )?(\d+) ?\/ ?(\d+)$/);
const DECIMAL = withAnyDigits(/^([\d.,' ]+?)(?: ?(?:[eE]|[x×*·] ?10\^)\(?([+-]?\d{1,3})\)?)?$/);
const GROUPED = withAnyDigits(/^[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/);
const LONE_POINT = withAnyDigits(/^\d+\.\d+$/);
const PLAIN_DECIMAL = withAnyDigits(/^(?:\d+[.,]?\d*|[.,]\d+)$/);

function singleSpaced(text) {
  return text.split(SPACES).filter(Boolean).join(" ");
}

function translated(text, from, to) {
  return Array.from(text, (character) => to[from.indexOf(character)] ?? character).join("");
}

// Each script's digits are ten code points in a row.
function integer(text) {
  const value = (digit) => {
    let zero = digit.codePointAt(0);
    while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero -= 1;
    return (digit.codePointAt(0) - zero) % 10;
  };
  return BigInt(text.replace(/\p{Nd}/gu, value));
}

// What a typed number can mean: nothing if it is none, and two values for 1,234.
function numberReadings(typed) {
  if (Array.from(typed).length > LONGEST_NUMBER) return [];
  const spelt = typed.replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, "^$&").replace(/[¼-¾⅐-⅞]/g, " $&");
  const signed = singleSpaced(translated(spelt.normalize("NFKC"), "−–⁄٫", "--/."));
  const sign = signed.startsWith("-") ? -1n : 1n;
  const text = signed.replace(/^[-+] ?/, "");
  const fraction = FRACTION.exec(text);
  if (fraction) {
    const [whole, top, bottom] = fraction.slice(1).map((digits = "0") => integer(digits));
    return bottom ? [[sign * (whole * bottom + top), bottom]] : [];
  }
  const [, digits, exponent = "0"] = DECIMAL.exec(text) ?? [];
  if (!digits) return [];
  const separator = !LONE_POINT.test(digits) && GROUPED.exec(digits)?.[1];
  const spellings = separator ? [digits, digits.replaceAll(separator, "")] : [digits];
  return spellings
    .filter((spelling) => PLAIN_DECIMAL.test(spelling))
    .map((spelling) => {
      const [whole, decimals = ""] = spelling.split(/[.,]/);
      const top = sign * integer(whole + decimals);
      const power = integer(exponent) - BigInt(Array.from(decimals).length);
      return power < 0n ? [top, 10n ** -power] : [top * 10n ** power, 1n];
    });
}

// A short answer without what does not count. Letter by letter, this is Unicode's case folding.
function folded(answer) {
  const fold = (letter) => (letter === "ı" ? letter : letter.toLowerCase().toUpperCase());
  const plain = Array.from(answer.normalize("NFKC"), fold).join("");
  return singleSpaced(translated(plain, "‘’“”−", "''\"\"-"));
}

function isAtMost([top, bottom], [otherTop, otherBottom]) {
  return BigInt(top) * BigInt(otherBottom) <= BigInt(otherTop) * BigInt(bottom);
}

// Null where it takes a person to say.
function isRight({ labels, texts, ranges }, response) {
  if (labels) return response === labels;
  if (texts) return texts.map(folded).includes(folded(response));
  if (!ranges) return null;
  const isInRange = (value) => ranges.some(([low, high]) => isAtMost(low, value) && isAtMost(value, high));
  return numberReadings(response).some(isInRange);
}

// These results are also the names of phrases and of classes.
function partResult(key, response) {
  const right = isRight(key, response);
  if (right === null) return "not_scored";
  if (response.trim() === "") return "unanswered";
  return right ? "correct" : "incorrect";
}

// `points` is what the parts that a computer can mark are worth.
function marked(keys, responses) {
  const parts = keys.map((key, index) => partResult(key, responses[index]));
  const worth = (counts) => keys.reduce((sum, key, index) => sum + key.points * counts(parts[index]), 0);
  const found = new Set(parts.filter((result) => result !== "not_scored"));
  const mixed = found.has("correct") ? "partly_correct" : "incorrect";
  return {
    parts,
    result: found.size > 1 ? mixed : ([...found][0] ?? "not_scored"),
    earned: worth((result) => result === "correct"),
    points: worth((result) => result !== "not_scored"),
  };
}

// A unit or a word after a number would be marked wrong, so the candidate is told in time.
function checkNumbers(index) {
  const boxes = questions[index].querySelectorAll("[data-type=number] input");
  const unread = Array.from(boxes).filter(({ value }) => value.trim() && !numberReadings(value).length);
  for (const box of boxes) box.setAttribute("aria-invalid", unread.includes(box));
  const text = unread.length ? say("not_a_number", { typed: unread[0].value.trim() }) : "";
  const note = questions[index].querySelector(".number-note");
  if (note && note.textContent !== text) note.textContent = text;
}

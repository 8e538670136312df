// Reading typed numbers and short answers. It follows items/typed_keys.py, and a test holds it to
// that. A fraction is [numerator, denominator], as BigInts.

const LONGEST_NUMBER = 100;
// What Python takes for white space.
const SPACES = /[\p{White_Space}\x1c-\x1f]+/u;
// The same pattern, in which \d matches the digits of every script, as it does in Python.
const withAnyDigits = ({ source }) => new RegExp(source.replaceAll("\\d", "\\p{Nd}"), "u");
// A fraction after any whole number: 7/2 or 3 1/2.
const FRACTION = withAnyDigits(/^(?:(\d+) )?(\d+) ?\/ ?(\d+)$/);
// Digits with any separators, and then any exponent: 1,234.5 or 6e23 or 6 x 10^(23).
const DECIMAL = withAnyDigits(/^([\d.,' ]+?)(?: ?(?:[eE]|[x×*·] ?10\^)\(?([+-]?\d{1,3})\)?)?$/);
// Digits in groups of three, and any decimals after another mark: 1,234 or 1.234,5.
const GROUPED = withAnyDigits(/^[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/);
// A single point, which is never taken to separate thousands: 1.234.
const LONE_POINT = withAnyDigits(/^\d+\.\d+$/);
// Digits with at most a decimal mark: 12 or 1,5 or .5.
const PLAIN_DECIMAL = withAnyDigits(/^(?:\d+[.,]?\d*|[.,]\d+)$/);
const SUPERSCRIPT = /[⁺⁻]?[⁰¹²³⁴-⁹]+/g;
const VULGAR_FRACTION = /[¼-¾⅐-⅞]/g;

function collapseSpaces(text) {
  return text.split(SPACES).filter(Boolean).join(" ");
}

// The text with each character of `from` replaced by that at the same place in `to`.
function translate(text, from, to) {
  return Array.from(text, (character) => to[from.indexOf(character)] ?? character).join("");
}

// A BigInt from digits of any script. Each script's digits are ten code points in a row.
function parseInteger(text) {
  const valueOf = (digit) => {
    let zero = digit.codePointAt(0);
    while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero -= 1;
    return (digit.codePointAt(0) - zero) % 10;
  };
  return BigInt(text.replace(/\p{Nd}/gu, valueOf));
}

// What a typed number can mean: nothing if it is none, and two values for 1,234.
function numberReadings(typed) {
  if (Array.from(typed).length > LONGEST_NUMBER) return [];
  // Normalising would otherwise turn 10² into 102, and 3½ into 31/2.
  const spelt = typed.replace(SUPERSCRIPT, "^$&").replace(VULGAR_FRACTION, " $&");
  const signed = collapseSpaces(translate(spelt.normalize("NFKC"), "−–⁄٫", "--/."));
  const sign = signed.startsWith("-") ? -1n : 1n;
  const text = signed.replace(/^[-+] ?/, "");
  const fraction = FRACTION.exec(text);
  if (fraction) {
    const [whole, top, bottom] = fraction.slice(1).map((digits = "0") => parseInteger(digits));
    return bottom ? [[sign * (whole * bottom + top), bottom]] : [];
  }
  const [, digits, exponent = "0"] = DECIMAL.exec(text) ?? [];
  if (!digits) return [];
  const spellings = [digits];
  const grouping = GROUPED.exec(digits);
  if (grouping && !LONE_POINT.test(digits)) spellings.push(digits.replaceAll(grouping[1], ""));
  return spellings
    .filter((spelling) => PLAIN_DECIMAL.test(spelling))
    .map((spelling) => parseDecimal(sign, spelling, exponent));
}

// The fraction for a sign, a plain decimal and the digits of a power of ten.
function parseDecimal(sign, spelling, exponent) {
  const [whole, decimals = ""] = spelling.split(/[.,]/);
  const top = sign * parseInteger(whole + decimals);
  const power = parseInteger(exponent) - BigInt(Array.from(decimals).length);
  return power < 0n ? [top, 10n ** -power] : [top * 10n ** power, 1n];
}

// A short answer without what does not count. Letter by letter, this is Unicode's case folding.
function foldAnswer(answer) {
  const fold = (letter) => (letter === "ı" ? letter : letter.toLowerCase().toUpperCase());
  const plain = Array.from(answer.normalize("NFKC"), fold).join("");
  return collapseSpaces(translate(plain, "‘’“”−", "''\"\"-"));
}

// Whether the first fraction is no greater than the second. Either may be spelt as strings.
function isAtMost([top, bottom], [otherTop, otherBottom]) {
  return BigInt(top) * BigInt(otherBottom) <= BigInt(otherTop) * BigInt(bottom);
}

// Whether a typed entry is right by the `marking_rule()` of a number or a short answer.
// It is null for any other rule.
function isTypedRight({ texts, ranges }, entry) {
  if (texts) return texts.map(foldAnswer).includes(foldAnswer(entry));
  if (!ranges) return null;
  const isInRange = (value) => ranges.some(([low, high]) => isAtMost(low, value) && isAtMost(value, high));
  return numberReadings(entry).some(isInRange);
}

// Points out any box of a question that should hold a number, but holds something else.
// A unit or a word after a number would be marked wrong, so the candidate is told in time.
function checkNumbers(index) {
  const boxes = questions[index].querySelectorAll("[data-type=number] input");
  const unread = Array.from(boxes).filter(({ value }) => value.trim() && !numberReadings(value).length);
  for (const box of boxes) box.setAttribute("aria-invalid", unread.includes(box));
  const text = unread.length ? say("not_a_number", { typed: unread[0].value.trim() }) : "";
  const note = questions[index].querySelector(".number-note");
  if (note && note.textContent !== text) note.textContent = text;
}

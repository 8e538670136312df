// Reading typed numbers and short answers. It follows items/typed_text.py and
// items/typed_numbers.py, name for name, and a test holds it to them.
// A fraction is [numerator, denominator], as BigInts.

// What Python takes for white space.
const SPACES = /[\p{White_Space}\x1c-\x1f]+/u;
const RAISED = /[⁰¹²³⁴-⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ]+/g;
const VULGAR_FRACTION = /[¼-¾⅐-⅞]/g;
// The signs that each keyboard spelling stands for.
const FANCY_SIGNS = {
  "'": "‘’‚ʼ′´",
  '"': "“”„«»″",
  "-": "−–—‐‑",
  "*": "×·⋅",
  "/": "⁄",
  "<=": "≤",
  ">=": "≥",
  "->": "→",
  "": "\xad\u200b\u2060\ufeff\u200e\u200f",
};
const TO_KEYBOARD = new Map(
  Object.entries(FANCY_SIGNS).flatMap(([plain, signs]) => Array.from(signs, (sign) => [sign, plain])),
);
const ORDINAL_ENDINGS = ["st", "nd", "rd", "th", "e", "er", "re"];
// The base of a number after its last digit, as in 101₂.
const BASE = /([0-9])([₀-₉]+)/g;
const BRACED_POWER = /\^ ?\{([^{}]*)\}/g;
// A power that needs no brackets, and any digit that would run into it.
const SIMPLE_POWER = /\^ ?\( ?([+-]? ?(?:[0-9]+|[a-zA-Z])|[0-9]*[+-]) ?\)(?=([0-9]?))/g;
// A caret that raises no power, as in ^14C or Na^+.
const IDLE_CARET = /^\^(?=[0-9])|\^(?=[+-]$)/g;

const LONGEST_NUMBER = 100;
// A fraction after any whole number: 7/2 or 3 1/2.
const FRACTION = /^(?:(\d+) )?(\d+) ?\/ ?(\d+)$/;
const POWER_OF_TEN = /^10 ?\^ ?([+-]?\d{1,3})$/;
// Digits with any separators, and then any exponent: 1,234.5 or 6e23 or 6 x 10^23.
const DECIMAL = /^([\d.,' ]+?)(?: ?(?:[eE]|[xX*] ?10 ?\^ ?)\(?([+-]?\d{1,3})\)?)?$/;
// The one shape that the decimal mark settles: 2.500 or 2,500.
const TWO_WAY_DIGITS = /^[1-9]\d{0,2}[.,]\d{3}$/;
// Digits with at most a decimal mark: 12 or 1,5 or .5.
const UNGROUPED = /^(?:\d+[.,]?\d*|[.,]\d+)$/;
// Digits in groups of three, and any decimals after another mark: 1,234 or 1.234,5.
const GROUPED = /^[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
// Digits in lakhs and crores: 12,34,567.5.
const INDIAN_GROUPED = /^[1-9]\d?(,)(?:\d\d,)+\d{3}(?:\.\d+)?$/;

const UNIT_FILLERS = " *^";
const UNIT_WORD = /[A-Za-zμΩ]+/g;
// Symbols in which a capital can make another unit, as in mW and MW.
const UNIT_SYMBOL = /^(?:Pa|Nm|[mμn]M|[pnμmckMGT](?:[mgslLAKNJWVCFSTHΩBb]|Hz|Pa|eV|Wh|Ah|mol|bit|bps))$/;

function splitWords(text) {
  return text.split(SPACES).filter(Boolean);
}

function toKeyboard(text) {
  return Array.from(text, (character) => TO_KEYBOARD.get(character) ?? character).join("");
}

// Raised characters as a power in brackets, unless they end an ordinal such as 1ˢᵗ.
function spellRaised(raised) {
  const plain = raised.normalize("NFKC");
  if (ORDINAL_ENDINGS.includes(plain)) return plain;
  return plain.startsWith("(") && plain.endsWith(")") ? `^${plain}` : `^(${plain})`;
}

// The text in a keyboard's signs, with single spaces, and with its powers after ^.
function makePlain(text) {
  const spelt = text.replace(RAISED, spellRaised).replace(VULGAR_FRACTION, " $&");
  return splitWords(toKeyboard(toKeyboard(spelt).normalize("NFKC")))
    .join(" ")
    .replace(BRACED_POWER, "^($1)")
    .replace(SIMPLE_POWER, (_, power, digit) => `^${power}${digit ? " " : ""}`);
}

// A short answer without what does not count.
function foldAnswer(answer, keepsCase = false) {
  let text = makePlain(answer.replace(BASE, "$1_$2"));
  if (!keepsCase) text = text.replaceAll("İ", "i").toLowerCase().replaceAll("ς", "σ");
  const words = splitWords(text);
  const spaced = words.map((word, index) => (isSpaceNeeded(words[index - 1], word) ? ` ${word}` : word));
  return spaced.join("").replace(IDLE_CARET, "");
}

// Whether the space between two words counts: it has a letter on each side, or a digit.
function isSpaceNeeded(before = "", after = "") {
  const pair = (Array.from(before).pop() ?? "") + Array.from(after)[0];
  return /^(?:[\p{L}\p{M}]{2}|\p{N}{2})$/u.test(pair);
}

// The value of a digit of any script. Each script's digits are ten code points in a row.
function valueOfDigit(digit) {
  let zero = digit.codePointAt(0);
  while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero -= 1;
  return (digit.codePointAt(0) - zero) % 10;
}

// The value of a typed number and whether a percent sign follows it, or null if it is none.
function parseTypedNumber(typed, mark, unit = "") {
  if (Array.from(typed).length > LONGEST_NUMBER) return null;
  const text = makePlain(typed)
    .replaceAll("٫", mark === "," ? "," : ".")
    .replaceAll("٬", "'")
    .replaceAll("٪", "%")
    .replace(/\p{Nd}/gu, valueOfDigit);
  const bareValue = parseSigned(text, mark);
  if (bareValue) return { value: bareValue, isPercent: false };
  if (!unit && !text.endsWith("%")) return null;
  const value = parseSigned(unit ? removeUnit(text, unit) : text.slice(0, -1).trim(), mark);
  return value && { value, isPercent: !unit };
}

// A plain text's leading sign, which may be empty, and the rest.
function splitSign(text) {
  return /^[-+]/.test(text) ? [text[0], text.slice(1).trim()] : ["", text];
}

function parseSigned(signed, mark) {
  const [sign, text] = splitSign(signed);
  const value = parseUnsigned(text, mark);
  return value && sign === "-" ? [-value[0], value[1]] : value;
}

function parseUnsigned(text, mark) {
  const fraction = FRACTION.exec(text);
  if (fraction) {
    const [whole, top, bottom] = fraction.slice(1).map((digits = "0") => BigInt(digits));
    return bottom ? [whole * bottom + top, bottom] : null;
  }
  const power = POWER_OF_TEN.exec(text);
  if (power) return timesPowerOfTen(1n, Number(power[1]));
  const [, digits, exponent] = DECIMAL.exec(text) ?? [];
  if (!digits) return null;
  // Nobody groups thousands in 6.022e23, so its mark is a decimal one.
  const ownMark = digits.includes(",") ? "," : ".";
  const plainDigits = spellPlainly(digits, exponent ? ownMark : mark);
  if (!plainDigits) return null;
  const [whole, decimals = ""] = plainDigits.split(".");
  return timesPowerOfTen(BigInt(whole + decimals), Number(exponent ?? 0) - decimals.length);
}

function timesPowerOfTen(integer, power) {
  return power < 0 ? [integer, 10n ** BigInt(-power)] : [integer * 10n ** BigInt(power), 1n];
}

// Digits without groups and with a decimal point, as in 1234.5, or null if they are no number.
function spellPlainly(digits, mark) {
  let separator = (GROUPED.exec(digits) ?? INDIAN_GROUPED.exec(digits))?.[1];
  if (TWO_WAY_DIGITS.test(digits)) separator = mark === "," ? "." : ",";
  const ungrouped = separator ? digits.replaceAll(separator, "") : digits;
  return UNGROUPED.test(ungrouped) ? ungrouped.replace(",", ".") : null;
}

// A unit without what does not count, other than capitals.
function foldUnit(unit) {
  return Array.from(makePlain(unit))
    .filter((character) => !UNIT_FILLERS.includes(character))
    .join("");
}

// A plain text without the unit that ends or starts it. It is empty if there is none.
function removeUnit(signed, writtenUnit) {
  const unit = foldUnit(writtenUnit);
  const length = Array.from(unit).length;
  const [sign, text] = splitSign(signed);
  const characters = Array.from(text);
  const places = [...characters.keys()].filter((place) => !UNIT_FILLERS.includes(characters[place]));
  if (length === 0 || length >= places.length) return "";
  for (const [cut, isUnitFirst] of [
    [places[places.length - length], false],
    [places[length - 1] + 1, true],
  ]) {
    const halves = [characters.slice(0, cut).join(""), characters.slice(cut).join("")];
    const [typedUnit, rest] = isUnitFirst ? halves : halves.reverse();
    const splitsDigits = /^\d\d$/.test(characters[cut - 1] + characters[cut]);
    if (!splitsDigits && isSameUnit(foldUnit(typedUnit), unit)) return sign + rest.trim();
  }
  return "";
}

// Whether two folded units differ at most in capitals that make no other unit's symbol.
function isSameUnit(typed, unit) {
  if (typed.toLowerCase() !== unit.toLowerCase()) return false;
  const words = unit.replaceAll("L", "l").match(UNIT_WORD) ?? [];
  const isOtherUnit = (word, index) =>
    index < words.length && UNIT_SYMBOL.test(word) && word.replaceAll("L", "l") !== words[index];
  return !(typed.match(UNIT_WORD) ?? []).some(isOtherUnit);
}

// Whether the first fraction is no greater than the second. Either may be spelt as strings.
function isAtMost([top, bottom], [otherTop, otherBottom]) {
  return BigInt(top) * BigInt(otherBottom) <= BigInt(otherTop) * BigInt(bottom);
}

// Whether a typed entry is right by the `marking_rule()` of a number or a short answer.
// It is null for any other rule.
function isTypedRight({ texts, keepsCase, ranges, mark, unit, inHundredths }, entry) {
  if (texts) return texts.includes(foldAnswer(entry, keepsCase));
  if (!ranges) return null;
  const number = parseTypedNumber(entry, mark, unit);
  if (!number) return false;
  const [top, bottom] = number.value;
  const value = [top, number.isPercent && inHundredths ? bottom * 100n : bottom];
  return ranges.some(([low, high]) => isAtMost(low, value) && isAtMost(value, high));
}

// Points out any box of a question that should hold a number, but holds something else.
// Another unit, or a word after a number, would be marked wrong, so the candidate is told in time.
function checkNumbers(index) {
  const boxes = questions[index].querySelectorAll("[data-type=number] input");
  const isUnread = ({ value, dataset }) =>
    value.trim() && !parseTypedNumber(value, say("decimal_mark"), dataset.unit);
  const unread = Array.from(boxes).filter(isUnread);
  for (const box of boxes) box.setAttribute("aria-invalid", unread.includes(box));
  const text = unread.length ? say("not_a_number", { typed: unread[0].value.trim() }) : "";
  const note = questions[index].querySelector(".number-note");
  if (note && note.textContent !== text) note.textContent = text;
}

// Marking in practice mode. It follows items/responses.py, and a test holds it to that.

// Whether a response agrees with a key, or null where it takes a person to say.
function isRight(key, response) {
  if (key.isEither) return Array.from(key.labels).includes(response);
  return key.labels ? response === key.labels : isTypedRight(key, response);
}

// The share of the points that a response earns, or null where it takes a person to say.
function findCredit(key, response) {
  const right = isRight(key, response);
  if (right === null) return null;
  if (response.trim() === "") return 0;
  if (right) return 1;
  const named = key.credits?.find(([answer]) => isRight(answer, response));
  if (named) return named[1];
  if (!key.optionShare) return key.wrongShare ?? 0;
  const labels = Array.from(response);
  const rightCount = labels.filter((label) => key.labels.includes(label)).length;
  return Math.max(rightCount - (labels.length - rightCount), 0) * key.optionShare;
}

// The index of the key that marks each response, in a pairing that earns the most.
// `credits` has a row for each response and a column for each key. It follows items/any_order.py.
function pairWithKeys(credits) {
  const holders = new Map();
  for (const [entry, row] of credits.entries()) {
    const { gains, previousKeys } = findBestPaths(credits, row, holders);
    const freeKeys = [...row.keys()].filter((key) => !holders.has(key));
    let key = freeKeys.reduce((best, other) => (gains[other] > gains[best] ? other : best));
    while (previousKeys[key] !== null) {
      holders.set(key, holders.get(previousKeys[key]));
      key = previousKeys[key];
    }
    holders.set(key, entry);
  }
  return [...holders.keys()].sort((one, other) => holders.get(one) - holders.get(other));
}

// For each key, the most that a new response can add on a path to it, and the key before it.
function findBestPaths(credits, row, holders) {
  const gains = [...row];
  const previousKeys = row.map(() => null);
  let hasImproved = true;
  while (hasImproved) {
    hasImproved = false;
    for (const [heldKey, holder] of holders) {
      const withoutHolder = gains[heldKey] - credits[holder][heldKey];
      for (const [key, credit] of credits[holder].entries()) {
        if (withoutHolder + credit <= gains[key] + 1e-9) continue;
        gains[key] = withoutHolder + credit;
        previousKeys[key] = heldKey;
        hasImproved = true;
      }
    }
  }
  return { gains, previousKeys };
}

// The result for one part. Each result is also the name of a phrase and of a class.
function nameResult(credit, response) {
  if (credit === null) return "not_scored";
  if (response.trim() === "") return "unanswered";
  if (credit === 1) return "correct";
  return credit > 0 ? "partly_correct" : "incorrect";
}

// The result for a whole question, from those of its parts that a computer can mark.
function combineResults(partResults) {
  const results = new Set(partResults.filter((result) => result !== "not_scored"));
  if (results.size === 0) return "not_scored";
  if (results.size === 1) return [...results][0];
  return results.has("correct") || results.has("partly_correct") ? "partly_correct" : "incorrect";
}

// The marks for one question: the result of each part and of the whole, and the points earned.
// `points` is what the parts that a computer can mark are worth, and `gained` leaves out penalties.
// `pairing` has the index of the key that marked each part.
function markQuestion(keys, responses, { isAnyOrder = false, isBonus = false } = {}) {
  const pairing = isAnyOrder
    ? pairWithKeys(responses.map((response) => keys.map((key) => findCredit(key, response))))
    : [...keys.keys()];
  const marks = { parts: [], pairing, isBonus, earned: 0, gained: 0, points: 0 };
  marks.isAttempted = marks.isAwaited = false;
  for (const [index, response] of responses.entries()) {
    const key = keys[pairing[index]];
    const credit = findCredit(key, response);
    const isGiven = response.trim() !== "";
    marks.parts.push(nameResult(credit, response));
    marks.isAttempted ||= isGiven;
    if (credit === null) {
      marks.isAwaited ||= isGiven && key.points > 0;
    } else {
      marks.earned += credit * key.points;
      marks.gained += Math.max(credit, 0) * key.points;
      marks.points += key.points;
    }
  }
  return { ...marks, result: combineResults(marks.parts) };
}

// Marking in practice mode. It follows items/responses.py, and a test holds it to that.

// Whether a response agrees with a key, or null where it takes a person to say.
function isRight(key, response) {
  return key.labels ? response === key.labels : isTypedRight(key, response);
}

// The result for one part. Each result is also the name of a phrase and of a class.
function markPart(key, response) {
  const right = isRight(key, response);
  if (right === null) return "not_scored";
  if (response.trim() === "") return "unanswered";
  return right ? "correct" : "incorrect";
}

// The result for a whole question, from those of its parts that a computer can mark.
function combineResults(partResults) {
  const results = new Set(partResults.filter((result) => result !== "not_scored"));
  if (results.size === 0) return "not_scored";
  if (results.size === 1) return [...results][0];
  return results.has("correct") ? "partly_correct" : "incorrect";
}

// The marks for one question: the result of each part and of the whole, and the points earned.
// `points` is what the parts that a computer can mark are worth.
function markQuestion(keys, responses) {
  const parts = keys.map((key, index) => markPart(key, responses[index]));
  let earned = 0;
  let points = 0;
  for (const [index, key] of keys.entries()) {
    if (parts[index] === "correct") earned += key.points;
    if (parts[index] !== "not_scored") points += key.points;
  }
  return { parts, result: combineResults(parts), earned, points };
}

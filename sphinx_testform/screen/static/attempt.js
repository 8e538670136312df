"use strict";

// One candidate's attempt, and keeping it in the browser.

const settings = JSON.parse(document.getElementById("settings").textContent);
const MILLISECONDS_PER_MINUTE = 60000;
const storageKey = `testform:${settings.test}:${settings.form}:${new URL(".", location.href).pathname}`;

// A new attempt. It names its own items, so that it can be handed in after the form has changed.
// `candidate` has the label and the value of each field that the candidate filled in.
function newAttempt(candidate) {
  const random = crypto.getRandomValues(new Uint8Array(8));
  const now = Date.now();
  return {
    id: Array.from(random, (byte) => byte.toString(16).padStart(2, "0")).join(""),
    fingerprint: settings.fingerprint,
    candidate,
    started: now,
    deadline: settings.minutes ? now + settings.minutes * MILLISECONDS_PER_MINUTE : null,
    finished: null,
    endedBy: null,
    position: 0,
    sent: false,
    downloaded: false,
    answers: settings.items.map(newAnswer),
  };
}

// An empty answer. That to a question with parts has a response in each, and none of its own.
function newAnswer(item, index) {
  const parts = responseFields(index).map((field) => ({
    written: isTyped(field),
    ordered: isOrdered(field),
    response: "",
  }));
  const responses = hasParts(index) ? { response: "", parts } : parts[0];
  return { ...item, ...responses, milliseconds: 0, flagged: false };
}

// What holds each response of an answer: its parts, or else the answer itself.
function partsOf(answer) {
  return answer.parts ?? [answer];
}

// How much of a question is answered. Each status is also the name of a phrase and of a class.
function statusOf(answer) {
  const isGiven = ({ response }) => response.trim() !== "";
  if (partsOf(answer).every(isGiven)) return "answered";
  return partsOf(answer).some(isGiven) ? "partly_answered" : "unanswered";
}

// Returns whether the browser kept it.
function saveAttempt(attempt) {
  try {
    localStorage.setItem(storageKey, JSON.stringify(attempt));
    sessionStorage.setItem(storageKey, attempt.id);
    return true;
  } catch {
    return false;
  }
}

// The attempt that the browser has kept, or null if there is none or it is damaged.
function loadAttempt() {
  try {
    const attempt = JSON.parse(localStorage.getItem(storageKey));
    const isWhole =
      Array.isArray(attempt.candidate) &&
      Number.isFinite(attempt.started) &&
      attempt.position <= attempt.answers.length &&
      attempt.answers.flatMap(partsOf).every((part) => typeof part.response === "string");
    return isWhole ? attempt : null;
  } catch {
    return null;
  }
}

// Whether this tab gave the answers.
// Session storage lasts as long as the tab, which tells a reload from the next candidate.
function belongsToThisTab(attempt) {
  return sessionStorage.getItem(storageKey) === attempt.id;
}

function forgetAttempt() {
  try {
    localStorage.removeItem(storageKey);
  } catch {
    // Then nothing was kept.
  }
}

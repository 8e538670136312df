"use strict";

// One candidate's attempt, and keeping it in the browser.

const settings = JSON.parse(document.getElementById("settings").textContent);
const storageKey = `testform:${settings.test}:${settings.form}:${new URL(".", location.href).pathname}`;

// An attempt names its own items, so that it can be handed in after the form has changed.
function newAttempt(candidate) {
  const random = crypto.getRandomValues(new Uint8Array(8));
  const now = Date.now();
  return {
    id: Array.from(random, (byte) => byte.toString(16).padStart(2, "0")).join(""),
    fingerprint: settings.fingerprint,
    candidate,
    started: now,
    deadline: settings.minutes ? now + settings.minutes * 60000 : null,
    finished: null,
    endedBy: null,
    position: 0,
    sent: false,
    downloaded: false,
    answers: settings.items.map(newAnswer),
  };
}

// The answer to a question with parts has a response in each of them, and none of its own.
function newAnswer(item, index) {
  const parts = responseFields(index).map((field) => ({ written: isTyped(field), response: "" }));
  const responses = hasParts(index) ? { response: "", parts } : parts[0];
  return { ...item, ...responses, milliseconds: 0, flagged: false };
}

function partsOf(answer) {
  return answer.parts ?? [answer];
}

// These are also the names of phrases and of classes.
function statusOf(answer) {
  const given = partsOf(answer).map(({ response }) => response.trim() !== "");
  if (!given.includes(false)) return "answered";
  return given.includes(true) ? "partly_answered" : "unanswered";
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

function savedAttempt() {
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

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
    answers: settings.items.map((item, index) => ({
      ...item,
      written: isWritten(index),
      response: "",
      milliseconds: 0,
      flagged: false,
    })),
  };
}

function isAnswered(answer) {
  return answer.response.trim() !== "";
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
      attempt.answers.every((answer) => typeof answer.response === "string");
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

// Where a candidate may go, and each section's clock. A form without sections is one, with no name.
// A session is a run of sections up to a STOP: the candidate moves freely in it, and never back.

const { sections } = settings;
const hasSections = sections[0].name !== null;

// The fields of an attempt that track its sections, as they are at the start.
// `left` is the time that a section has while its clock is stopped.
// `reading` is whether the candidate is at a section's directions.
function newSectionStates() {
  const states = sections.map(({ minutes }) => ({
    begun: !hasSections,
    closed: false,
    left: minutes ? minutes * MILLISECONDS_PER_MINUTE : minutes,
  }));
  return { section: 0, sections: states, sectionDeadline: null, reading: false };
}

// The index of the section that holds a position. Both count from 0.
function sectionAt(position) {
  return sections.findIndex(({ end }) => position < end);
}

function positionsIn(section) {
  const { first, end } = sections[section];
  return Array.from({ length: end - first }, (_, index) => first + index);
}

// The indexes of the sections in the attempt's session. Once the test has ended, it is all of them.
function sessionOf({ section, finished }) {
  const isInSession = (index) => finished || sections[index].session === sections[section].session;
  return [...sections.keys()].filter(isInSession);
}

function isLastSession(attempt) {
  return sessionOf(attempt).at(-1) === sections.length - 1;
}

// The positions that the candidate may go to.
function openPositions(attempt) {
  const isOpen = (section) => attempt.finished || !attempt.sections[section].closed;
  return sessionOf(attempt).filter(isOpen).flatMap(positionsIn);
}

// The next open position. The review screen comes after the last.
function nextPosition(attempt) {
  return openPositions(attempt).find((position) => position > attempt.position) ?? questions.length;
}

// The open position before this one, or undefined if there is none.
function previousPosition(attempt) {
  return openPositions(attempt).findLast((position) => position < attempt.position);
}

// Moves the attempt to a section.
// A section's clock runs from when it is begun, whenever the candidate is not in another.
function enterSection(attempt, section) {
  if (section !== attempt.section && attempt.sectionDeadline) {
    attempt.sections[attempt.section].left = attempt.sectionDeadline - Date.now();
    attempt.sectionDeadline = null;
  }
  attempt.section = section;
  const { begun, left } = attempt.sections[section];
  if (begun && left !== null) attempt.sectionDeadline ??= Date.now() + left;
}

function closeSection(attempt, section) {
  attempt.sections[section].closed = true;
  if (section === attempt.section) attempt.sectionDeadline = null;
}

// The test's clock or the section's, whichever ends first. Null if neither is running.
function nearestClock({ deadline, section, sectionDeadline }) {
  const testEndsFirst = deadline && deadline <= sectionDeadline;
  if (sectionDeadline && !testEndsFirst) {
    return { deadline: sectionDeadline, minutes: sections[section].minutes, isOfSection: true };
  }
  return deadline ? { deadline, minutes: settings.minutes, isOfSection: false } : null;
}

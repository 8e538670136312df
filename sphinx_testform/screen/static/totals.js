// Totals and levels in practice mode. It follows edition/totals.py.
// `scheme` is what screen/practice.py writes, and `marks` has one `markQuestion` for each question.

const addUp = (values) => values.reduce((sum, value) => sum + value, 0);
// Totals are rounded, so that three thirds of a point make one.
const roundTotal = (total) => Number(total.toFixed(9));

// The positions that count in a section: bonus questions, and the best of the others.
function findCounted({ first, end, choose }, marks, worth) {
  const positions = Array.from({ length: end - first }, (_, index) => first + index);
  if (!choose) return positions;
  // Of two that earn the same, the one that was answered counts.
  const byMerit = (one, other) =>
    worth(marks[other]) - worth(marks[one]) || marks[other].isAttempted - marks[one].isAttempted;
  const chosen = positions.filter((position) => !marks[position].isBonus).sort(byMerit).slice(0, choose);
  return positions.filter((position) => marks[position].isBonus || chosen.includes(position));
}

// The name of the highest level that is reached, or "" below the lowest.
// It is null if there are no levels, for an absentee, and while a person must mark an answer.
function findLevel({ levels, isOnScale }, earned, ownMarks, allMarks) {
  const isAwaited = (isOnScale ? allMarks : ownMarks).some((mark) => mark.isAwaited);
  if (!levels.length || isAwaited || !allMarks.some((mark) => mark.isAttempted)) return null;
  const thetaPoints = addUp(allMarks.map((mark) => (mark.isBonus ? 0 : mark.gained)));
  // The score table has six decimals.
  const score = isOnScale ? Number(thetaPoints.toFixed(6)) : earned;
  return levels.findLast(([, least]) => least !== null && score >= least)?.[0] ?? "";
}

// The total of one section. `spare` has the positions that its `choose` leaves out.
function sumSection(section, marks) {
  const counted = findCounted(section, marks, (mark) => mark.earned);
  const sum = addUp(counted.map((position) => marks[position].earned));
  const earned = roundTotal(Math.max(sum, section.least ?? -Infinity));
  const largest = findCounted(section, marks, (mark) => mark.points).map((position) => marks[position]);
  const points = roundTotal(addUp(largest.map((mark) => (mark.isBonus ? 0 : mark.points))));
  const ownMarks = marks.slice(section.first, section.end);
  const positions = ownMarks.map((_, index) => section.first + index);
  // Until a person has marked the section, no one knows which answers are the best.
  const isOpen = ownMarks.some((mark) => mark.isAwaited);
  const spare = isOpen ? [] : positions.filter((position) => !counted.includes(position));
  return { earned, points, spare, level: findLevel(section, earned, ownMarks, marks) };
}

// The total of the form, with those of its sections.
function sumForm(scheme, marks) {
  const bySection = scheme.sections.map((section) => sumSection(section, marks));
  const sum = addUp(bySection.map((total) => total.earned));
  const earned = roundTotal(Math.max(sum, scheme.least ?? -Infinity));
  return {
    earned,
    points: roundTotal(addUp(bySection.map((total) => total.points))),
    spare: bySection.flatMap((total) => total.spare),
    level: findLevel(scheme, earned, marks, marks),
    bySection,
  };
}

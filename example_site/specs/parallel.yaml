# Three forms of equal difficulty, each in two versions so that neighbours cannot copy.
title: Mathematics Progress Check, Grade 5
delivery: paper
length: 20
forms: [A, B, C]
versions: {count: 2, shuffle_options: true}
irt_scale: 1.7
page: {columns: 2}
booklet:
  candidate_fields: [Name, Teacher, Date]

rules:
  # Four items are on every form, to link their scores. The forms share no others.
  - {rule: anchors, count: 4, name: anchors}

  # Content
  - {rule: count, each: category, min: 2, max: 4, name: every topic}
  - {rule: count, where: figure == "picture", min: 3, name: pictures}
  - {rule: count, where: figure == "graph", min: 1, name: graphs}
  - {rule: count, where: figure == "table", min: 1, name: tables}
  - {rule: require, that: pool == "secure", name: no practice items}
  - {rule: run, of: category, max: 2, name: mixed topics}

  # Keys
  - {rule: count, each: key, min: 4, name: balanced keys}
  - {rule: run, of: key, max: 2, name: mixed keys}

  # Difficulty and time
  - {rule: require, that: p_value >= 0.6, positions: 1-4, name: easy start}
  - {rule: sum, of: seconds, max: 1320, name: 22 minutes of work}
  - rule: information
    theta: [-1, 0, 1]
    target: [4.6, 7.0, 4.8]
    tolerance: 0.4
    name: information target

objectives:
  - {goal: fewest_pages}

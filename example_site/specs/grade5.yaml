# After the study in Diao and van der Linden (2013), with bounds and a target that suit this bank.
title: Mathematics, Grade 5
delivery: paper
length: 25
irt_scale: 1.7
page: {lines: 50}
booklet:
  candidate_fields: [Name, School, Teacher]

rules:
  # Content
  - {rule: count, where: category == "NNR", min: 4, max: 6, name: number}
  - {rule: count, where: category == "CNE", min: 3, max: 5, name: computation}
  - {rule: count, where: category == "OC", min: 1, max: 3, name: operations}
  - {rule: count, where: category == "M", min: 2, max: 4, name: measurement}
  - {rule: count, where: category == "GSS", min: 3, max: 5, name: geometry}
  - {rule: count, where: category == "DASP", min: 2, max: 4, name: data}
  - {rule: count, where: category == "PFA", min: 1, max: 3, name: patterns}
  - {rule: count, where: category == "PSR", min: 1, max: 3, name: reasoning}
  - {rule: run, of: category, max: 2, name: mixed topics}

  # Keys
  - {rule: count, each: key, min: 5, name: balanced keys}
  - {rule: run, of: key, max: 2, name: mixed keys}

  # Difficulty
  - {rule: require, that: 0.2 <= p_value <= 0.95, name: difficulty range}
  - {rule: require, that: p_value >= 0.6, positions: 1-10, name: easy start}
  - rule: information
    theta: [-2, -1, 0, 1, 2]
    target: [1.9, 5.7, 8.5, 6.2, 2.6]
    tolerance: 0.25
    name: information target

  # Not in the study. Without these counts, fewest pages would favour short items.
  - {rule: count, where: figure == "picture", min: 6, name: pictures}
  - {rule: count, where: figure == "graph", min: 3, name: graphs}
  - {rule: count, where: figure == "table", min: 2, name: tables}
  - {rule: require, that: pool == "secure", name: no practice items}

objectives:
  - {goal: fewest_pages}

# The rules of grade5.yaml. A screen has no pages to save, so the information target is the goal.
title: Mathematics Online, Grade 5
delivery: computer
length: 25
irt_scale: 1.7
screen:
  candidate_fields: [Name, School]
  minutes: 45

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

  # Kinds of item
  - {rule: count, where: figure == "picture", min: 6, name: pictures}
  - {rule: count, where: figure == "graph", min: 3, name: graphs}
  - {rule: count, where: figure == "table", min: 2, name: tables}
  - {rule: require, that: pool == "secure", name: no practice items}

objectives:
  - goal: match
    of: information
    theta: [-2, -1, 0, 1, 2]
    target: [1.9, 5.7, 8.5, 6.2, 2.6]
    good_enough: 0.05

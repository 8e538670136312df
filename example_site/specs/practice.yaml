# Practice mode publishes keys, so this test draws on a pool that every other spec is barred from.
title: Mathematics Practice, Grade 5
delivery: computer
length: 10
screen:
  practice: true
  candidate_fields: []

rules:
  - {rule: require, that: pool == "practice", name: practice items only}
  - {rule: count, each: category, min: 1, name: every topic}
  - {rule: count, where: figure != "none", min: 3, name: pictures and tables}
  - {rule: count, each: key, min: 2, name: balanced keys}
  - {rule: run, of: key, max: 2, name: mixed keys}

objectives:
  - {goal: ideal_order, by: -p_value}

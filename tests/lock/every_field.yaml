# Every field that format 1 has. every_field.json is its record, as the first release wrote it.
title: All
length: {A: 9, B: 8}
forms: [A, B]
irt_scale: 1.7
page: {lines: 30, columns: 2}
versions: {count: 2, shuffle_options: true}
booklet: {candidate_fields: [N], pad_to: 2, answer_lines: 3, large_print: true}
screen: {candidate_fields: [N], back: false, minutes: 5, practice: true, post_to: /x, hide_ids: true}
words: {go_on: On}
rules:
  - {rule: count, where: x, forms: A, name: n, weight: 2, positions: 1-2, min: 1, max: 2, each: y, unit: stimulus}
  - {rule: sum, where: x, positions: 1, min: 1, max: 2.5, of: y, unit: stimulus}
  - {rule: mean, min: 1, of: y, unit: item}
  - {rule: require, positions: 1, that: x > 1, unit: stimulus}
  - {rule: include, where: x, positions: 1, unit: stimulus}
  - {rule: exclude, where: x}
  - {rule: enemies, where: x}
  - {rule: friends, where: x, unit: stimulus}
  - {rule: information, theta: [0, 1], target: {A: 1, B: [2, 3]}, tolerance: 1, positions: 1-3}
  - {rule: score, theta: 0, min: 1, max: 2}
  - {rule: run, of: key, max: 2, positions: 1-4}
  - {rule: order, by: [x, -y], values: [a, b], unit: stimulus, positions: 1-4}
  - {rule: apart, where: x, distance: 2, page: true}
  - {rule: together, within: spread, unit: stimulus}
  - {rule: usage, min: 1, max: 2, unit: stimulus}
  - {rule: overlap, min: 1, max: 2}
  - {rule: anchors, count: 1, same_position: true}
objectives:
  - {goal: match, name: m, of: score, theta: 0, target: 2, good_enough: 0.1, where: x, forms: A}
  - {goal: match, of: information, theta: 0, target: 2}
  - {goal: maximize, of: information, theta: [0, 1], weights: [1, 2], where: x, forms: A}
  - {goal: minimize, of: p}
  - {goal: minimize, of: score, theta: 0}
  - {goal: maximin, of: information, theta: 0, weights: 2}
  - {goal: maximin, of: p}
  - {goal: ideal_order, by: x, values: [a], forms: A}
  - {goal: soft_rules, name: s}
  - {goal: fewest_pages}

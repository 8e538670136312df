title: On paper
length: 8
irt_scale: 1.7
page: {lines: 20, columns: 2}
versions: {count: 2, shuffle_options: true}
booklet: {pad_to: 2}
words: {go_on: Turn over}
rules:
  - {rule: include, where: 'id in ["003", "006", "007", "008"]'}
  - {rule: count, unit: stimulus, where: genre == "article", min: 1}
  - {rule: require, that: p_value >= 0.6, positions: 1-2, name: easy start}
  - {rule: run, of: topic, max: 2, weight: 0.5}
  - {rule: information, theta: [-1, 0], min: [1, 1.5]}
objectives:
  - {goal: fewest_pages}

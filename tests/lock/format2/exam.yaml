title: On paper
labels: [ABCD, FGHJ]
unscored: status == "field"
page: {lines: 24}
versions: {names: [Blue, Red], shuffle_options: all}
booklet: {points: true, back: [formulas.md]}
bank: {macros: {Rr: '\mathbb{R}'}, latex_text: true}
sections:
  - {name: I, where: part == 1, length: 4, columns: 2, directions: Choose., stop: true}
  - {name: II, where: part == 2, length: {min: 3, max: 4}, first_number: 1, minutes: 10}

stimuli:
  - id: tides
    genre: article
    text: Twice a day the sea rises, and twice a day it falls. The Moon’s pull is the main cause.
items:
  - {id: "001", topic: sums, stem: What is $2 + 3$?, options: [4, 5, 6], key: B, rationale: Count on.}
  - {id: "002", topic: sums, stem: What is 7 − 4?, options: [3, 4, None of the above], key: A}
  - {id: "003", topic: sums, stem: Which are even?, options: [2, 3, 8], key: "A, C"}
  - {id: "004", topic: sums, stem: What is half of 9?, options: [4, 5, 4½], key: C, enemies: "005"}
  - {id: "005", topic: sums, stem: What is twice 4½?, options: [8, 9, 10], key: B}
  - id: "006"
    topic: shapes
    stem: |
      Name this shape.

      ![Four right angles, two long sides](bar.png)
    options: [Rectangle, Square, Circle]
    key: A
  - {id: "007", topic: shapes, stem: Why is a square a rhombus?, answer_lines: 2}
  - {id: "008", topic: shapes, lines: 5, key: D}
  - {id: "009", topic: sea, stimulus: tides, stem: What rises?, options: [Sea, Moon], key: A}
  - {id: "010", topic: sea, stimulus: tides, stem: What pulls?, options: [Sea, Moon], key: B}

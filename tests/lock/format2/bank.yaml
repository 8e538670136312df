- {id: C1, part: 1, stem: 'Which is not in $\Rr$?', options: [$\pi$, $i$, $e$], key: B}
- {id: C2, part: 1, status: field, stem: Which is a metal?, options: [tin, neon, sulfur], key: A}
- {id: N1, part: 1, response_type: number, stem: Solve~$2x = 7$., key: 3.5, points: 2}
- id: P1
  part: 1
  stimulus: P
  stem: In line {line}`moored`, "moored" means
  options: [sunk, sold, tied up]
  key: C
- id: M1
  part: 2
  response_type: match
  stem: Match each animal with its class.
  options: [bird, fish, mammal, reptile]
  parts: [{stem: whale, key: C}, {stem: penguin, key: A}]
- id: G1
  part: 2
  response_type: gaps
  stem: Water boils at ____ degrees and its molecule is ____.
  parts: [{response_type: number, key: 100}, {options: [polar, not polar], key: A}]
- id: W1
  part: 2
  stem: A sample of 2.0 g burns.
  parts:
    - {stem: Find the amount in moles., points: 2, answer_lines: 6}
    - {stem: Sketch the heat curve., points: 3, answer_lines: 10, answer_space: grid}

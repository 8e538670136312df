- id: C1
  part: 1
  stem: Which is a metal?
  options: [neon, tin, sulfur, None of the above]
  key: B
  rationale: Tin conducts, and can be hammered flat.
- id: C2
  part: 1
  stem: |
    ![A line that rises, levels and rises](heating.svg){width=3cm}

    What happens where the heating curve is level?
  options: [It melts., It cools., It burns.]
  key: A
  points: 2
- {id: C3, part: 1, status: field, stem: 'What is $\sqrt{49}$?', options: [$6$, $8$, $7$, $9$], key: C}
- {id: X1, part: 1, stem: Which are gases in a room?, options: [argon, iron, oxygen, salt], key: 'A, C', points: 2}
- {id: X2, part: 1, response_type: multiple, stem: Which are prime?, options: ['4', '9', '11'], key: C}
- id: P1
  part: 1
  stimulus: river
  stem: In line {line}`moored`, "moored" means
  options: [sunk, sold, tied up]
  key: C
  rationale: See line {line}`moored`.
- id: P2
  part: 1
  stimulus: river
  stem: Which is best for the underlined words?
  options: [No change, the figures were, the figures is]
  key: B
- {id: N1, part: 2, response_type: number, stem: Solve $2x = 7$., key: 3.5, points: 2, answer_lines: 2}
- {id: N2, part: 2, response_type: number, stem: Give $\pi$ to two decimals., key: 3.14 ± 0.01}
- {id: S1, part: 2, response_type: short, stem: Name the change from gas to liquid., key: condensation | condensing}
- id: W1
  part: 2
  stem: Explain why ice floats.
  key: It is less dense than water.
  points: 3
  answer_lines: 3
  rationale: Give a point each for density, for its cause and for buoyancy.
- id: M1
  part: 2
  response_type: match
  stem: Match each animal with its class.
  options: [bird, fish, mammal, reptile]
  parts: [{stem: whale, key: C}, {stem: penguin, key: A}, {stem: turtle, key: D}]
  points: 3
- id: G1
  part: 2
  response_type: gaps
  stem: Ice is a ____ and steam is a ____. Water boils at ____ °C, and is made of hydrogen and ____.
  parts:
    - {options: [gas, liquid, solid], key: C}
    - {options: [gas, liquid, solid], key: A}
    - {response_type: number, key: 100}
    - {response_type: short, key: oxygen}
- id: T1
  part: 2
  stem: A candle of 2.0 g burns under a jar.
  parts:
    - {stem: Which gas is used up?, options: [nitrogen, oxygen, argon], key: B}
    - {stem: Which are made?, options: [water, helium, carbon dioxide], key: 'A, C'}
    - {stem: Half burns. How many grams are left?, response_type: number, key: 1, points: 2}
    - {stem: Name the black deposit., response_type: short, key: soot | carbon}
    - {stem: Say why the flame goes out., points: 2, answer_lines: 8}
    - {stem: Sketch the mass against time., points: 3, answer_lines: 12, answer_space: blank}

# Model-written items, one of each type. Their ids sort in the order of the form.
- id: a-number
  response_type: number
  stem: Solve $2x = 7$.
  key: 3.5 ± 0.01
  points: 2
  rationale: Divide both sides by two.
- {id: b-short, response_type: short, stem: Name the process., key: osmosis | diffusion}
- id: c-match
  response_type: match
  stem: Match each ion with its name.
  options: [nitrate, sulfate, acetate]
  parts: [{stem: NO₃⁻, key: A}, {stem: SO₄²⁻, key: B}]
- id: d-gaps
  response_type: gaps
  stem: |
    Water boils at ____ °C, its molecule is ____, and a mole has ____ molecules.

    ```
    for each in ______(10):
        print(each)
    ```
  parts:
    - {response_type: number, key: 100}
    - {options: [not polar, polar], key: B}
    - {options: ['$6 \times 10^{23}$', '$6 \times 10^{32}$'], key: A}
    - {response_type: short, key: range}
- id: e-parts
  stem: A sample of 2.0 g of hydrogen burns.
  parts:
    - {stem: Find the amount in moles., response_type: number, key: 0.99 to 1, points: 2}
    - {stem: Which is formed?, options: [water, ozone], key: A}
    - {stem: Sketch the heat curve., key: A plateau, points: 3, answer_lines: 5, answer_space: grid}
- {id: f-multiple, response_type: multiple, stem: Which are even?, options: [1, 2, 3], key: B}

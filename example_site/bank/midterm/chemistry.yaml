# Model-written questions, of every type.

- id: C01
  subject: chemistry
  kind: choice
  stem: |
    A pure solid is heated at a steady rate. In which part of the curve is it melting?

    ![Temperature against heat added. It rises in part P, is level in Q, rises in R and is level in S.](figures/heating.svg)
  options: [Part P, Part Q, Part R, Part S]
  shuffle: no
  key: B
  rationale: The first level part is the first change of state.

- id: C02
  subject: chemistry
  kind: choice
  stem: How many neutrons are in an atom of $\ce{^{37}_{17}Cl}$?
  options: [17, 20, 37, 54]
  key: B
  rationale: The mass number less the atomic number is $37 - 17 = 20$.

- id: C03
  subject: chemistry
  kind: multiple
  response_type: multiple
  points: 2
  stem: Which of these molecules are polar?
  options: ['$\ce{H2O}$', '$\ce{CO2}$', '$\ce{NH3}$', '$\ce{CH4}$']
  key: A, C
  rationale: The bond dipoles cancel in linear $\ce{CO2}$ and in tetrahedral $\ce{CH4}$.

- id: C04
  subject: chemistry
  kind: number
  response_type: number
  points: 2
  answer_lines: 2
  answer_space: blank
  stem: |
    Hydrogen burns in oxygen.

    $$\ce{2H2(g) + O2(g) -> 2H2O(l)}$$

    How many grams of water form from 0.25 mol of oxygen?
  key: 9.0 ± 0.05
  rationale: 0.25 mol of oxygen gives 0.50 mol of water, which weighs 9.0 g.

- id: C05
  subject: chemistry
  kind: short
  response_type: short
  stem: Name the change of state in which a solid turns straight into a gas.
  key: sublimation | subliming

- id: C06
  subject: chemistry
  kind: match
  response_type: match
  points: 3
  stem: Match each ion with its name.
  options: [nitrate, sulfate, carbonate, sulfite, ammonium]
  parts:
    - {stem: '$\ce{SO4^2-}$', key: B}
    - {stem: '$\ce{NO3-}$', key: A}
    - {stem: '$\ce{NH4+}$', key: E}

- id: C07
  subject: chemistry
  kind: gaps
  response_type: gaps
  points: 2
  stem: At 25 °C, 0.001 mol/L hydrochloric acid has a pH of ____, and it turns litmus ____.
  parts:
    - {response_type: number, key: 3}
    - {options: [blue, red], key: B}

- id: C08
  subject: chemistry
  kind: parts
  stem: |
    Marble chips react with an excess of acid.

    $$\ce{CaCO3(s) + 2HCl(aq) -> CaCl2(aq) + H2O(l) + CO2(g)}$$

    | Time (s) | 0 | 20 | 40 | 60 | 80 | 100 |
    | --- | --- | --- | --- | --- | --- | --- |
    | Gas collected (mL) | 0 | 26 | 40 | 46 | 48 | 48 |
  parts:
    - stem: Plot the volume of gas against time.
      points: 2
      answer_lines: 6
      answer_space: grid
      key: Labelled axes, and a smooth curve through all six points that levels off at 48 mL.
    - stem: Explain why the reaction slows down.
      points: 2
      answer_lines: 2
      key: The marble's surface and the acid's concentration both fall, so collisions are fewer.

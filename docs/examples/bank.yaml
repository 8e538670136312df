# The items are model-written, and their IRT parameters are simulated.
- id: C1
  topic: matter
  stem: Which of these is an element?
  options: [Air, Neon, Salt, Water]
  key: B
  rationale: Neon has one kind of atom. Air is a mixture, and salt and water are compounds.
  a: 1.1
  b: -1.2
- id: C2
  topic: motion
  stem: A cart covers $12\ \mathrm{m}$ in $4\ \mathrm{s}$. What is its mean speed?
  options: ['$\frac{1}{3}$ m/s', 8 m/s, 3 m/s, 48 m/s]
  key: C
  rationale: Speed is distance over time.
  a: 1.4
  b: -0.6
- id: C3
  topic: motion
  stem: Which unit measures force?
  options: [Newton, Joule, Pascal, Watt]
  key: A
  rationale: The others measure energy, pressure and power.
  a: 0.6
  b: -1.5
- id: G1
  topic: matter
  response_type: gaps
  stem: At sea level, water boils at ____ °C. Its volume ____ when it freezes.
  parts:
    - {response_type: number, key: 100}
    - {options: [grows, shrinks, stays the same], key: A}
  points: 2
  rationale: Ice is less dense than water.
  a: 1.0
  b: 0.1
- id: M1
  topic: matter
  response_type: match
  stem: Match each formula with its name.
  options: [ammonia, carbon dioxide, methane, ozone]
  parts:
    - {stem: '$\ce{CH4}$', key: C}
    - {stem: '$\ce{NH3}$', key: A}
    - {stem: '$\ce{O3}$', key: D}
  points: 3
  a: 1.2
  b: 0.6
- id: N1
  topic: motion
  response_type: number
  stem: A force of 7 N acts on a mass of 2 kg. Find its acceleration, in m/s².
  key: 3.5
  rationale: $a = F/m = 7/2$.
  a: 1.5
  b: 0.4
- id: S1
  topic: matter
  response_type: short
  stem: What is the change from a solid straight to a gas called?
  key: sublimation
  a: 0.9
  b: 0.8
- id: V1
  topic: motion
  stem: Which of these have a direction?
  options: [Force, Mass, Speed, Velocity]
  key: A, D
  rationale: Force and velocity are vectors.
  a: 1.3
  b: 1.0
- id: W1
  topic: motion
  stem: A ball is dropped from rest, and falls for 2 s.
  parts:
    - {stem: 'Find its final speed, in m/s.', response_type: number, key: 19.6 ± 0.4}
    - {stem: Say why a feather would be slower., key: Air resistance, points: 2, answer_lines: 2}
  a: 1.0
  b: 1.2

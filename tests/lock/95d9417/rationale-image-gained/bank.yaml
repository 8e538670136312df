- id: Q1
  stem: Add.
  options:
  - '7'
  - '8'
  key: A
  rationale: '![A bar](bar.svg)'

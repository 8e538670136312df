- id: Q1
  stem: Which are metals?
  options:
  - tin
  - iron
  - neon
  - The first two are correct
  key: D
- id: Q2
  stem: Add.
  options:
  - '7'
  - '8'
  key: A

- id: Q1
  stem: What is the perimeter of a half?
  options:
  - 2a
  - ab
  - 2b
  - a + b
  key: D
- id: Q2
  stem: Add.
  options:
  - '7'
  - '8'
  key: A

- id: Q1
  stem: Add.
  options:
  - '7'
  - '8'
  key: A

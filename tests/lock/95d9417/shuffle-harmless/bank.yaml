- id: Q1
  stem: Ice floats.
  options:
  - 'True'
  - 'False'
  key: A
- id: Q2
  stem: Add.
  options:
  - '8'
  - '6'
  - '4'
  - other answer
  key: A
- id: Q3
  stem: Which?
  options:
  - I
  - II
  - III
  - IV
  key: A

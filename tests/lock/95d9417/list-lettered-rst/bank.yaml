- id: Q1
  stem: 'Read.

    I. Ice floats.

    II. Lead floats.'
  options:
  - '7'
  - '8'
  key: A
- id: Q2
  stem: 'Facts:

    • one

    • two'
  options:
  - '7'
  - '8'
  key: A

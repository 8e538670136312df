- id: Q1
  stem: '1. a

    2. b

    Which is right?'
  options:
  - '7'
  - '8'
  key: A
- id: Q2
  stem: Add.
  options:
  - '7'
  - '8'
  key: A

- id: Q1
  stem: Add.
  options:
  - '7'
  - '8'
  key: A
  response_type: number
- id: Q2
  stem: How far?
  key: about 3 km
  response_type: number
- id: Q3
  stem: Which?
  options:
  - '7'
  - '8'
  key: A, B
  response_type: choice
- id: Q4
  stem: Match.
  options:
  - '7'
  - '8'
  key: A
  response_type: match

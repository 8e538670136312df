- id: Q1
  stem: Add.
  options:
  - '7'
  - '8'
  key: A
  response_type: multiple
- id: Q2
  stem: Why?
  response_type: written

- id: Q1
  stem: What is A \ B?
  options:
  - '7'
  - '8'
  key: A
- id: Q2
  stem: Solve \(x\) now.
  options:
  - '7'
  - '8'
  key: A

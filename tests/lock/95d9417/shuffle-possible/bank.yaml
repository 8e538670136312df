- id: Q1
  stem: Which claims hold?
  options:
  - I and III only
  - I only
  - III only
  - II and III only
  - I, II, and III
  key: A
- id: Q2
  stem: Add.
  options:
  - '7'
  - '8'
  key: A

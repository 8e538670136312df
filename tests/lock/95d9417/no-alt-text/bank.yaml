- id: Q1
  stem: '![](wide.png)


    Add.'
  options:
  - '7'
  - '8'
  key: A

delivery: computer
length: 2
rules:
  - {rule: require, that: '"LO1" in tags'}

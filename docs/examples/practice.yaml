title: Science practice
delivery: computer
length: 6
rules:
  - {rule: include, where: 'id in ["N1", "S1", "M1", "G1", "W1"]'}
booklet: {points: true, back: [formulas.md]}
screen: {practice: true, candidate_fields: []}

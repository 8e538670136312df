title: Science practice
delivery: computer
sections:
  - {name: Matter, where: topic == "matter", length: 3, minutes: 5, stop: true}
  - {name: Motion, where: topic == "motion", length: 3, directions: The formulas are under **Reference**.}
rules:
  - {rule: include, where: 'id in ["N1", "S1", "M1", "G1", "V1", "W1"]'}
booklet: {points: true, back: [formulas.md]}
screen: {practice: true, candidate_fields: []}

# The passages, and the questions on each, are chosen together.
title: Reading, Grade 5
delivery: paper
length: 24
irt_scale: 1.7
booklet:
  candidate_fields: [Name, School, Teacher]
  pad_to: 4

rules:
  # Passages
  - {rule: count, unit: stimulus, min: 4, max: 4, name: four passages}
  - {rule: count, unit: stimulus, each: purpose, min: 2, name: literary and informational}
  - {rule: count, unit: stimulus, where: genre == "poem", min: 1, name: a poem}
  - {rule: count, unit: stimulus, where: words > 700, min: 1, name: a long passage}
  - {rule: sum, unit: stimulus, of: words, max: 1800, name: reading load}

  # Questions
  - {rule: count, each: stimulus, min: 5, max: 7, name: questions on a passage}
  - {rule: count, each: skill, min: 2, max: 7, name: every skill}
  - {rule: count, where: response == "written", min: 2, max: 2, name: written responses}
  - {rule: count, where: response == "choice", each: key, min: 4, name: balanced keys}
  - {rule: order, by: id, name: questions follow the text}
  - {rule: information, theta: [-1, 0, 1], min: [4.5, 7, 4], name: enough information}

objectives:
  - {goal: fewest_pages}

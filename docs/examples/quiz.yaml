title: Science quiz
length: 6
irt_scale: 1.7
rules:
  - {rule: count, each: topic, min: 3}
objectives:
  - {goal: maximize, of: information, theta: [0]}
  - {goal: fewest_pages}
booklet: {points: true}

title: Boxes
length: 6
irt_scale: 1.7
scale: {slope: 100, intercept: 500}
page: {lines: 30}
rules:
  - {rule: count, each: topic, min: 2}
objectives:
  - {goal: maximize, theta: [0]}

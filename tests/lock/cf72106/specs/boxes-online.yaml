title: Boxes on screen
delivery: computer
length: 6
irt_scale: 1.7
objectives:
  - {goal: maximize, theta: [0]}

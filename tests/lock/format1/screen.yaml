delivery: computer
length: {A: 3, B: 4}
forms: [A, B]
irt_scale: 1.7
screen: {minutes: 10}
rules:
  - {rule: anchors, count: 1, same_position: true}
objectives:
  - {goal: maximize, of: information, theta: 0}
  - {goal: ideal_order, by: -p_value}

title: Reading and Editing, Grade 5
delivery: computer
length: 5
rules:
  - {rule: order, by: id, name: questions follow the text}

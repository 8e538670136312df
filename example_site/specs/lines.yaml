title: Reading and Editing, Grade 5
delivery: paper
length: 5
page: {columns: 2}
booklet: {large_print: true}
rules:
  - {rule: order, by: id, name: questions follow the text}

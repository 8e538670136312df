length: 3
language: de
delivery: computer
bank: {decimal: ","}

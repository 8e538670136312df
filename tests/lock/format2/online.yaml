same_as: exam
delivery: computer
language: es
bank: {macros: {Rr: '\mathbb{R}'}, latex_text: true}
sections: [{name: I, directions: Elige.}, {name: II}]

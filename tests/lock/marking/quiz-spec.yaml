delivery: computer
length: 3
rules: [{rule: count, where: present(partial_credit_b), min: 1}]

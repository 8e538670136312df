length: 2
delivery: computer
versions: {count: 3, shuffle_options: true}

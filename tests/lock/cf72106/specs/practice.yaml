title: Science practice
delivery: computer
length: 14
versions: {shuffle_options: all}
screen: {practice: true, candidate_fields: []}

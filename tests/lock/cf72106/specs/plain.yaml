title: Plain
length: 5
versions: {count: 2, shuffle_options: true}

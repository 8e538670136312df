length: 2
page: {lines: 9}

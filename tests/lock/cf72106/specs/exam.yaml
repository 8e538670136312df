title: Science
labels: [ABCD, FGHJ]
unscored: status == "field"
page: {lines: 30}
versions: {count: 2, shuffle_options: true}
booklet: {points: true, front: [front.md], large_print: true}
sections:
  - {name: I, title: Part I, where: part == 1, length: 7, columns: 2, directions: Choose **carefully**., minutes: 10, stop: true}
  - {name: II, title: Part II, where: part == 2, length: 7, first_number: 21, directions: Show your work.}

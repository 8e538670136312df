# Every type of question, with points, a data sheet and the answer sheet in one booklet.
title: Chemistry and Programming Midterm
delivery: paper
booklet:
  points: true
  back: [midterm-data.md]
  answer_sheet: attached
  candidate_fields: [Name, Student number]

sections:
  - name: chemistry
    title: "Part I: Chemistry"
    where: subject == "chemistry"
    length: 7
    directions: There is a data sheet at the back of this booklet.
  - name: programming
    title: "Part II: Programming"
    where: subject == "programming"
    length: 5
    directions: All code is Python 3.
    start: continue

rules:
  - {rule: count, each: kind, min: 1, name: every kind of question}
  - {rule: include, where: id == "C01", name: the heating curve}
  - {rule: order, by: id, name: short questions first}

# A whole exam: three timed sections from two banks, chosen and paged together.
title: End-of-Year Exam, Grade 5
irt_scale: 1.7
scale: {slope: 100, intercept: 500}
labels: [ABCD, FGHJ]
booklet:
  candidate_fields: [Name, School, Teacher]
  front: [exam/samples.md]
  back: [exam/reference.md]
  points: true
  two_sided: true

sections:
  - name: reading
    title: "Section 1: Reading"
    where: present(stimulus)
    length: 7
    directions: Read the passage, and then answer the questions. You may look back at it.
    minutes: 20
    stop: true
  - name: number
    title: "Section 2: Number"
    where: category in ["NNR", "CNE", "OC"] and pool == "secure" and figure == "none"
    length: 17
    columns: 2
    directions: Choose the best answer to each question. Do **not** use a calculator.
    minutes: 15
    stop: true
  - name: problems
    title: "Section 3: Problem Solving"
    where: category in ["M", "GSS", "DASP", "PFA", "PSR"] and pool == "secure"
    length: 12
    directions: You may use a calculator, and the reference sheet at the back of this booklet.
    minutes: 20
    stop: true

rules:
  - {rule: count, unit: stimulus, max: 1, name: one passage}
  - {rule: count, where: response == "written", min: 1, max: 1, name: a written response}
  - {rule: count, where: 'category in ["NNR", "CNE", "OC"]', each: category, min: 3, name: number topics}
  - {rule: count, where: present(category), each: category, min: 1, name: every topic}
  - {rule: count, where: figure == "picture", min: 3, name: pictures}
  - {rule: count, where: figure == "graph", min: 2, name: graphs}
  - {rule: count, where: present(option_a), each: key, min: 7, name: balanced keys}
  - {rule: run, of: key, max: 2, name: mixed keys}
  - {rule: mean, of: p_value, min: 0.5, max: 0.7, sections: each, name: moderate difficulty}

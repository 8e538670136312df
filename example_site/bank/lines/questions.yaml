# Model-written.
- id: L1
  stimulus: bell
  stem: As it is used in line {line}`firm`, “firm” most nearly means
  options: [solid, unwilling to give way, strong, in business]
  key: B
  rationale: He has just been asked to keep the bell (line {line}`keep`), and he refuses.
- id: L2
  stimulus: bell
  stem: Why does the author say “A rowboat has no radar” in line {line}`radar`?
  options:
    - To show that the boy is careless
    - To explain why the ferry is late
    - To show that someone still needs the bell
    - To describe how boats are built
  key: C
  rationale: The company thinks that radar has made the bell useless, but the boy has none.
- id: L3
  stimulus: bell
  stem: Which part best shows that the man has changed his mind?
  options:
    - Line {line}`keep`
    - Lines {line}`firm`–{line}`ladder`
    - Lines {line}`radar`–{line}`posts`
    - Lines {line}`list`–{line}`truck`
  key: D
  shuffle: no
  rationale: In paragraph {paragraph}`list` he crosses out the job and puts the ladder away.
- id: L4
  stimulus: bees
  stem: Which is best for the underlined word?
  options: [fly, flies, flying, has flown]
  key: A
  rationale: The subject, “bees”, is plural.
- id: L5
  stimulus: bees
  stem: Which is best for the underlined words?
  options: [a new hive that was new, a third and new third hive, a third hive, "a hive, a third"]
  key: C
  rationale: It says the same without repeating itself.

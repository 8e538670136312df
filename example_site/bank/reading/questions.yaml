# Model-written questions on passages.yaml. A written response has no options, and its rationale
# is the scoring guide.

- id: R1-1
  stimulus: R1
  skill: detail
  response: choice
  points: 1
  stem: Why will the ferry stop running?
  options:
    - Its engine is worn out.
    - Grandpa wants to move away.
    - A bridge is about to open.
    - The river has become too dangerous.
  key: C
  rationale: The first paragraph says that nobody will need a ferry once the bridge opens.

- id: R1-2
  stimulus: R1
  skill: inference
  response: choice
  points: 1
  stem: Why does Nell drop the coins into the tin “harder than she needed to”?
  options:
    - She is upset about what is changing.
    - She wants to wake the passengers.
    - She thinks that the fare is too low.
    - She is in a hurry to finish the job.
  key: A
  rationale: |
    She has just had to admit to herself that the bridge is handsome, which “made things worse.”

- id: R1-3
  stimulus: R1
  skill: detail
  response: choice
  points: 1
  stem: What happened to Mrs. Abara last winter?
  options:
    - She became ill and stayed in the hospital.
    - She lost her fare on the way to the boat.
    - She moved to the other side of the river.
    - She was kept from reaching her patients.
  key: D
  rationale: The river froze for nine days, with her patients on the other side.

- id: R1-4
  stimulus: R1
  skill: craft
  response: choice
  points: 1
  stem: Grandpa says, “The current will try to talk you out of it.” What does he mean?
  options:
    - The water will be too loud for Nell to hear him.
    - The water will push the boat off its course.
    - The passengers will ask Nell to turn back.
    - The trip will make Nell want to give up.
  key: B
  rationale: He speaks of the river as a person who pulls her away from the line to the steeple.

- id: R1-5
  stimulus: R1
  skill: vocabulary
  response: choice
  points: 1
  stem: |
    Nell eases the engine down until it is “barely murmuring.” What does *murmuring* mean here?
  options:
    - giving off smoke
    - shaking wildly
    - making a soft sound
    - complaining angrily
  key: C
  rationale: An engine that has been eased down runs quietly.

- id: R1-6
  stimulus: R1
  skill: main idea
  response: choice
  points: 1
  stem: Which sentence best states a theme of the story?
  options:
    - New things are seldom as good as old ones.
    - Hard work is always rewarded in the end.
    - Children should be trusted with grown-up jobs.
    - A change can bring both a gain and a loss.
  key: D
  rationale: Nell learns that a person can be glad and sorry about the same thing.

- id: R1-7
  stimulus: R1
  skill: inference
  response: written
  points: 2
  stem: |
    Why does Nell slow the boat at the end of the story? Use two details from the story to support
    your answer.
  answer_lines: 5
  rationale: |
    2 points: a reason (to give Mrs. Abara more unhurried time, or to make the crossing last) with
    two supporting details. 1 point: a reason with one detail.

- id: R2-1
  stimulus: R2
  skill: detail
  response: choice
  points: 1
  stem: Where does a wood frog spend the winter?
  options:
    - under fallen leaves
    - inside a hollow tree
    - at the bottom of a lake
    - deep in a burrow
  key: A
  rationale: The first paragraph says that it wriggles under a few inches of leaves.

- id: R2-2
  stimulus: R2
  skill: detail
  response: choice
  points: 1
  stem: How does glucose protect the frog?
  options:
    - It warms the frog’s skin.
    - It keeps the heart beating all winter.
    - It stops ice from forming anywhere in the frog’s body.
    - It keeps the water in the cells from freezing.
  key: D
  rationale: Ice forms around the cells, but the syrup keeps the water inside them liquid.

- id: R2-3
  stimulus: R2
  skill: vocabulary
  response: choice
  points: 1
  stem: Which words from the article best help the reader understand *dormant*?
  options:
    - “near the surface”
    - “lying motionless”
    - “laying eggs”
    - “melted snow”
  key: B
  rationale: The phrase that follows the word explains it.

- id: R2-4
  stimulus: R2
  skill: inference
  response: choice
  points: 1
  stem: What would most likely happen if wood frogs laid their eggs much later in the year?
  options:
    - Fish would eat most of the eggs.
    - The eggs would freeze before they hatched.
    - The pools would dry up before the tadpoles were ready.
    - The tadpoles would grow too large to live in the small pools.
  key: C
  rationale: The tadpoles must grow legs before the pools dry up in summer.

- id: R2-5
  stimulus: R2
  skill: craft
  response: choice
  points: 1
  stem: Why does the author explain what freezing does to most animals?
  options:
    - to show how unusual the wood frog is
    - to warn readers to dress for the cold
    - to explain why forests are quiet in winter
    - to prove that most animals need sugar
  key: A
  rationale: The contrast, marked by “Yet,” sets the frog apart.

- id: R2-6
  stimulus: R2
  skill: main idea
  response: choice
  points: 1
  stem: What is the article mostly about?
  options:
    - how doctors have learned to store organs for a long time
    - why northern winters are hard on animals
    - how tadpoles turn into frogs
    - how one animal survives the cold and why that matters
  key: D
  rationale: The article explains the frog’s defense and then its value to the frog and to people.

- id: R2-7
  stimulus: R2
  skill: inference
  response: written
  points: 2
  stem: |
    Explain why some scientists who want to help patients study the wood frog. Use two details
    from the article.
  answer_lines: 5
  rationale: |
    2 points: links the frog’s surviving frozen to the short time for which organs can be stored,
    with both details. 1 point: gives one side of the link.

- id: R3-1
  stimulus: R3
  skill: detail
  response: choice
  points: 1
  stem: What happens at the start of the poem?
  options:
    - The family goes to bed early.
    - The house loses its electricity.
    - The children are caught in the rain.
    - A stranger comes to the door.
  key: B
  rationale: The storm puts out the lights, the fridge and the screens.

- id: R3-2
  stimulus: R3
  skill: inference
  response: choice
  points: 1
  stem: What does the line “We stood like strangers in the hall” suggest about the family?
  options:
    - They have just moved into the house.
    - They are waiting for some guests they have never met.
    - They are angry with one another.
    - They feel awkward without their usual activities.
  key: D
  rationale: The next line says that they do not know what to do.

- id: R3-3
  stimulus: R3
  skill: vocabulary
  response: choice
  points: 1
  stem: The shadow wolf “prowled across the wall.” What does *prowled* mean?
  options:
    - moved like a hunter
    - howled loudly
    - faded away
    - fell in a heap
  key: A
  rationale: The word tells how a wolf moves across something.

- id: R3-4
  stimulus: R3
  skill: craft
  response: choice
  points: 1
  stem: The poet says that the house wore the flame “like a shawl.” What feeling does this create?
  options: [danger, loneliness, coziness, pride]
  key: C
  rationale: A shawl wraps a person in warmth.

- id: R3-5
  stimulus: R3
  skill: craft
  response: choice
  points: 1
  stem: Which lines rhyme in every stanza?
  options:
    - the first and second
    - the first and third
    - the second and fourth
    - the third and fourth
  key: C
  rationale: Light and night, do and two, and floor and before end the second and fourth lines.

- id: R3-6
  stimulus: R3
  skill: inference
  response: choice
  points: 1
  stem: Why does Mom walk “from switch to switch” at the end?
  options:
    - She is checking that all of the lamps still work.
    - She wants the family’s time together to go on.
    - She is worried about the cost of the power.
    - She wants the children to go to sleep.
  key: B
  rationale: No one wants the evening to end, so she turns the lights off again.

- id: R4-1
  stimulus: R4
  skill: inference
  response: choice
  points: 1
  stem: Why does the author mention a shower that drenches one street and leaves the next one dry?
  options:
    - to warn readers about sudden floods
    - to explain how rain clouds form
    - to show that summer is the wettest season
    - to show why a gauge at home is useful
  key: D
  rationale: Rain varies from place to place, so a distant station may not tell what fell at home.

- id: R4-2
  stimulus: R4
  skill: detail
  response: choice
  points: 1
  stem: What are the pebbles for?
  options:
    - to keep the gauge standing
    - to filter dirt out of the rain
    - to mark each day’s level
    - to hold the funnel open
  key: A
  rationale: Step 2 says that they stop the wind from toppling the gauge.

- id: R4-3
  stimulus: R4
  skill: vocabulary
  response: choice
  points: 1
  stem: What does *drench* mean in the first paragraph?
  options: [cool, miss, soak, block]
  key: C
  rationale: The word is set against leaving a street dry.

- id: R4-4
  stimulus: R4
  skill: detail
  response: choice
  points: 1
  stem: |
    According to the table, what should you do if the gauge has collected no water after a storm?
  options:
    - Move the gauge.
    - Clear the funnel.
    - Add water up to the mark.
    - Take out the pebbles.
  key: B
  rationale: The second row gives leaves in the funnel as the likely cause.

- id: R4-5
  stimulus: R4
  skill: inference
  response: choice
  points: 1
  stem: What would happen if you forgot the last part of step 6 after a rainy day?
  options:
    - The next reading would be too high.
    - The next reading would be too low.
    - The 0 mark would wash off.
    - The gauge would blow over.
  key: A
  rationale: The old rain would be measured again with the new.

- id: R4-6
  stimulus: R4
  skill: craft
  response: choice
  points: 1
  stem: How is most of the passage organized?
  options:
    - as a comparison of two kinds of tool
    - as a story about a storm
    - as an opinion with reasons
    - as a series of actions in order
  key: D
  rationale: The numbered steps make up most of the passage.

- id: R5-1
  stimulus: R5
  skill: detail
  response: choice
  points: 1
  stem: What is Mateo’s problem at the beginning of the story?
  options:
    - His trumpet case is broken.
    - His uncle cannot come to the concert.
    - A new student has won the place that he had.
    - He has too little time to learn his new music.
  key: C
  rationale: The list shows June in first chair, which had always been his.

- id: R5-2
  stimulus: R5
  skill: craft
  response: choice
  points: 1
  stem: Mateo’s congratulations sound “like a word from a spelling test.” What does this show?
  options:
    - He is not sure how to pronounce the word.
    - He says the word without meaning it.
    - He is thinking about his homework.
    - He wants to impress June.
  key: B
  rationale: A word in a spelling test is spoken flatly, with no feeling behind it.

- id: R5-3
  stimulus: R5
  skill: inference
  response: choice
  points: 1
  stem: |
    Mateo “waited all the way down the hall to feel happy about it.” What does this sentence
    suggest?
  options:
    - Getting his wish this way does not feel right.
    - He is afraid that he will forget part of the solo.
    - He does not believe Ms. Whitlock.
    - He wants to hide his joy from the band.
  key: A
  rationale: He expects to be happy, but the feeling does not come.

- id: R5-4
  stimulus: R5
  skill: detail
  response: choice
  points: 1
  stem: According to June, why does she have trouble with the solo?
  options:
    - She has not practiced it enough.
    - The gym is too hot for her.
    - The notes are too high for her old trumpet to play.
    - She cannot hear the others when she stands.
  key: D
  rationale: She says that when she stands she cannot hear anybody and cannot find the note.

- id: R5-5
  stimulus: R5
  skill: inference
  response: choice
  points: 1
  stem: Why does Mateo shake his head at Ms. Whitlock?
  options:
    - He has lost his place in the music.
    - He thinks that the band is playing too fast.
    - He wants June to have her chance.
    - He is too nervous to stand up.
  key: C
  rationale: Her nod would hand him the solo. He refuses it and supports June.

- id: R5-6
  stimulus: R5
  skill: vocabulary
  response: choice
  points: 1
  stem: |
    Ms. Whitlock says, “If June can’t manage on Friday, be ready.” What does *manage* mean here?
  options:
    - be in charge of others
    - succeed at something hard
    - arrive on time
    - save up money
  key: B
  rationale: She is unsure that June will get through the solo.

- id: R5-7
  stimulus: R5
  skill: main idea
  response: choice
  points: 1
  stem: Which sentence best states a theme of the story?
  options:
    - Talent matters more than practice.
    - It is unwise to compete with a friend.
    - Adults do not always keep the promises they make.
    - Helping someone else shine has its own value.
  key: D
  rationale: Mateo finds pride and pleasure in the supporting part.

- id: R5-8
  stimulus: R5
  skill: inference
  response: written
  points: 3
  stem: |
    At the end, Uncle Rafa says, “Good ladder.” Explain what he means and how Mateo has changed.
    Use details from the beginning and the end of the story.
  answer_lines: 7
  rationale: |
    One point each, up to 3: links the words to the phone call about holding the ladder; says how
    Mateo supported June; contrasts his early resentment with his later attitude, using a detail.

- id: R6-1
  stimulus: R6
  skill: main idea
  response: choice
  points: 1
  stem: What does the writer want the school board to do?
  options:
    - make lunch ten minutes longer
    - put recess before lunch
    - change the lunch menu
    - buy more swings
  key: B
  rationale: The first paragraph asks the board to swap lunch and recess.

- id: R6-2
  stimulus: R6
  skill: detail
  response: choice
  points: 1
  stem: Which evidence best supports the idea that the change reduces waste?
  options:
    - Washing took just three minutes.
    - Fewer students went to the nurse.
    - Leftovers fell from 84 pounds to 51.
    - Students race for the best swings.
  key: C
  rationale: Only the weights measure the food that was thrown away.

- id: R6-3
  stimulus: R6
  skill: inference
  response: choice
  points: 1
  stem: Why does the writer point out that “The menu was the same”?
  options:
    - to show that the comparison was fair
    - to complain that the meals are dull
    - to explain why students were hungry
    - to praise the cooks for their planning
  key: A
  rationale: It rules out different food as the cause of the change.

- id: R6-4
  stimulus: R6
  skill: vocabulary
  response: choice
  points: 1
  stem: The writer says that a concern “has a simple remedy.” What is a *remedy*?
  options: [a cause, a rule, a warning, a solution]
  key: D
  rationale: The next sentence tells how the problem was solved.

- id: R6-5
  stimulus: R6
  skill: craft
  response: choice
  points: 1
  stem: How does the writer respond to people who say that one week is a short test?
  options:
    - by saying that they have the facts wrong
    - by describing a test at another school
    - by agreeing and asking for a longer one
    - by changing the subject to money
  key: C
  rationale: The writer says “I agree” and proposes January to March.

- id: R6-6
  stimulus: R6
  skill: craft
  response: choice
  points: 1
  stem: Which sentence from the letter is an opinion?
  options:
    - “It came to 84 pounds.”
    - “The menu was the same.”
    - “This one needs no new equipment and no new staff.”
    - “Surely that is the best bargain you will be offered all year.”
  key: D
  rationale: What counts as the best bargain is a judgment that cannot be checked.

- id: R6-7
  stimulus: R6
  skill: inference
  response: written
  points: 2
  stem: |
    Imagine that you are on the school board. Name one more piece of information that you would
    want before you vote, and explain how it would help you decide.
  answer_lines: 5
  rationale: |
    2 points: relevant information that the letter lacks, such as results for younger grades, and
    how it bears on the vote. 1 point: the information alone.

- id: R7-1
  stimulus: R7
  skill: detail
  response: choice
  points: 1
  stem: What does the merchant sell to the traveler?
  options: [a tree, a carpet, a shadow, a goat]
  key: C
  enemies: [R7-2]
  rationale: He sells the shade of his tree for five coins.

- id: R7-2
  stimulus: R7
  skill: inference
  response: choice
  points: 1
  stem: Why does the traveler look at the sun and then at the house?
  options:
    - to work out where the shade will move
    - to see whether it is time for a meal
    - to decide which road to take
    - to check whether anyone is watching
  key: A
  enemies: [R7-1]
  rationale: The look comes just before the question “Wherever it falls?”

- id: R7-3
  stimulus: R7
  skill: vocabulary
  response: choice
  points: 1
  stem: The merchant calls himself the *shrewdest* man in the valley. What does *shrewdest* mean?
  options: [kindest, cleverest, oldest, loudest]
  key: B
  rationale: He adds that no one gets the better of him.

- id: R7-4
  stimulus: R7
  skill: craft
  response: choice
  points: 1
  stem: What does the direction *(in a small voice)* show about the merchant?
  options:
    - He is telling a secret.
    - He does not want to scare the goat.
    - He is tired from working.
    - He knows that he has lost.
  key: D
  rationale: The judge has just repeated his own words to him.

- id: R7-5
  stimulus: R7
  skill: inference
  response: choice
  points: 1
  stem: What does the traveler’s last bargain show?
  options:
    - The traveler cares more for others than for money.
    - The traveler plans to settle down and farm in the village.
    - The traveler is afraid of the judge.
    - The traveler is poor at counting.
  key: A
  rationale: The traveler turns down fifty coins and asks for a bench for anyone who is tired.

- id: R7-6
  stimulus: R7
  skill: main idea
  response: choice
  points: 1
  stem: Which lesson does the play teach?
  options:
    - A guest should always bring a gift.
    - It is best to travel early in the day.
    - Greed can lead a person into trouble.
    - Friends should not lend each other money.
  key: C
  rationale: The merchant’s wish to profit from shade costs him the peace of his house.

- id: R8-1
  stimulus: R8
  skill: detail
  response: choice
  points: 1
  stem: How did towns set their clocks two hundred years ago?
  options:
    - by a telegraph signal
    - by the position of the sun
    - by the arrival of the coach
    - by a clock in New York
  key: B
  rationale: Noon was the moment when the sun stood highest.

- id: R8-2
  stimulus: R8
  skill: inference
  response: choice
  points: 1
  stem: Why did local times become a problem?
  options:
    - Clocks became less accurate.
    - Towns began to grow larger.
    - Coaches started to run during the night.
    - People began to travel much faster.
  key: D
  enemies: [R8-5]
  rationale: |
    A few minutes did not matter by coach, but a train passed many local times in an afternoon.

- id: R8-3
  stimulus: R8
  skill: vocabulary
  response: choice
  points: 1
  stem: What does *bewildered* mean in the third paragraph?
  options: [confused, bored, wealthy, sleepy]
  key: A
  rationale: The passengers stare from clock to clock and miss their trains.

- id: R8-4
  stimulus: R8
  skill: detail
  response: choice
  points: 1
  stem: Why was November 18, 1883, called “the day of two noons”?
  options:
    - The sun seemed to stop in the sky.
    - Two railroads chose different times.
    - Some clocks struck twelve twice.
    - The country was split into two zones.
  key: C
  rationale: Clocks struck twelve, were turned back and struck twelve again.

- id: R8-5
  stimulus: R8
  skill: craft
  response: choice
  points: 1
  stem: Which best describes how the article is organized?
  options:
    - It compares ways of traveling in two countries.
    - It describes a problem and how it was solved.
    - It lists the steps for setting a clock.
    - It tells the life story of an inventor.
  key: B
  enemies: [R8-2, R8-7]
  rationale: It moves from the confusion of many times to the plan that ended it.

- id: R8-6
  stimulus: R8
  skill: inference
  response: choice
  points: 1
  stem: Which statement does the last paragraph support?
  options:
    - Congress thought of time zones first.
    - Most towns never accepted time zones.
    - Schools were the last places to change their clocks.
    - Time zones were a habit before they were a law.
  key: D
  rationale: Most people had long lived by them when Congress acted in 1918.

- id: R8-7
  stimulus: R8
  skill: main idea
  response: written
  points: 2
  stem: Summarize the article in two or three sentences. Include only the most important ideas.
  answer_lines: 5
  enemies: [R8-5]
  rationale: |
    2 points: towns kept their own times, this caused trouble for rail travel, and shared zones
    were adopted. 1 point: two of these three ideas.

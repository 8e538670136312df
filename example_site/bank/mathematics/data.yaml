# Data analysis, statistics and probability. Model-written items.

- id: DASP-001
  category: DASP
  pool: secure
  figure: graph
  stem: |
    The graph shows the cans that four classes collected.

    ![A bar graph of cans collected. Room 1 has 45, Room 2 has 70, Room 3 has 30 and Room 4 has
    55.](figures/dasp-001.png)

    How many more cans did Room 2 collect than Room 1?
  options: [15, 25, 40, 115]
  key: B
  shuffle: no
  rationale: Subtract 45 from 70.

- id: DASP-002
  category: DASP
  pool: secure
  figure: none
  stem: In five games, Zoe scored 8, 14, 6, 6 and 16 points. What was her mean score?
  options: [6, 8, 10, 50]
  key: C
  shuffle: no
  enemies: [DASP-016]
  rationale: The total, 50, is shared among 5 games. 6 is the mode and 8 the median.

- id: DASP-003
  category: DASP
  pool: secure
  figure: none
  stem: |
    Seven plants have these heights, in centimeters.

    $$21,\quad 15,\quad 30,\quad 12,\quad 18,\quad 15,\quad 29$$

    What is the median height?
  options: [12 cm, 15 cm, 18 cm, 20 cm]
  key: C
  shuffle: no
  rationale: In order, the fourth of the seven heights is 18.

- id: DASP-004
  category: DASP
  pool: secure
  figure: picture
  stem: |
    The spinner has 8 equal sections. It is spun once.

    ![A spinner with eight equal sections labeled red, blue, green, red, yellow, blue, red and
    green.](figures/dasp-004.png)

    What is the probability that it stops on blue?
  options:
    - $\dfrac{1}{8}$
    - $\dfrac{2}{8}$
    - $\dfrac{2}{6}$
    - $\dfrac{6}{8}$
  key: B
  shuffle: no
  rationale: Two of the 8 sections are blue.

- id: DASP-005
  category: DASP
  pool: practice
  figure: none
  stem: |
    A bag holds 9 red, 4 blue, 2 green and 5 white marbles. Ty takes one without looking. Which
    color is he **least** likely to take?
  options: [green, blue, red, white]
  key: A
  rationale: There are fewer green marbles than marbles of any other color.

- id: DASP-006
  category: DASP
  pool: secure
  figure: graph
  stem: |
    The graph shows the temperature outside a school one day.

    ![A line graph of temperature in degrees Fahrenheit: 48 at 8 a.m., 52 at 9, 60 at 10, 64 at 11
    and 66 at noon.](figures/dasp-006.png)

    In which hour did the temperature rise the most?
  options:
    - 8 a.m. to 9 a.m.
    - 9 a.m. to 10 a.m.
    - 10 a.m. to 11 a.m.
    - 11 a.m. to noon
  key: B
  shuffle: no
  enemies: [DASP-009]
  rationale: The line is steepest there, with a rise of 8 degrees.

- id: DASP-007
  category: DASP
  pool: secure
  figure: graph
  stem: |
    The line plot shows the lengths of some beetles.

    ![A line plot of lengths in inches. There are 2 marks at one fourth, 4 at one half, 3 at three
    fourths and 1 at one.](figures/dasp-007.png)

    All the beetles that are $\frac{3}{4}$ inch long stand end to end. How long is the line that
    they make?
  options:
    - $\dfrac{3}{4}$ inch
    - $1\dfrac{1}{2}$ inches
    - $2\dfrac{1}{4}$ inches
    - 3 inches
  key: C
  shuffle: no
  rationale: Three beetles of that length make nine fourths of an inch.

- id: DASP-008
  category: DASP
  pool: secure
  figure: graph
  stem: |
    The picture graph shows the books that four students read.

    ![A picture graph in which one circle stands for 4 books. Ava has 3 circles, Eli has 4 and a
    half, Kim has 2 and Raj has 3 and a half.](figures/dasp-008.png)

    How many books did Eli read?
  options:
    - $4\dfrac{1}{2}$
    - 16
    - 17
    - 18
  key: D
  shuffle: no
  rationale: Four circles stand for 16 books, and half a circle for 2.

- id: DASP-009
  category: DASP
  pool: secure
  figure: none
  stem: Which kind of graph is best for showing how a kitten’s weight changed over six months?
  options:
    - a circle graph
    - a line plot
    - a Venn diagram
    - a line graph
  key: D
  enemies: [DASP-006]
  rationale: A line graph shows change over time.

- id: DASP-010
  category: DASP
  pool: secure
  figure: table
  stem: |
    A cafe makes sandwiches with one kind of bread and one filling.

    | Bread | Filling |
    | ----- | ------- |
    | rye   | cheese  |
    | wheat | egg     |
    | white | tuna    |
    |       | turkey  |

    How many different sandwiches can it make?
  options: [3, 4, 7, 12]
  key: D
  shuffle: no
  rationale: Each of 3 breads goes with each of 4 fillings.

- id: DASP-011
  category: DASP
  pool: secure
  figure: graph
  stem: |
    The circle graph shows how 200 students get to school.

    ![A circle graph. Bus takes one half, walk one fourth, and car and bike one eighth
    each.](figures/dasp-011.png)

    How many of the students walk?
  options: [25, 50, 90, 100]
  key: B
  shuffle: no
  rationale: The section for walking is one fourth of the circle.

- id: DASP-012
  category: DASP
  pool: secure
  figure: table
  stem: |
    The table shows the high temperature on five days.

    | Day       | High (°F) |
    | --------- | --------: |
    | Monday    |        71 |
    | Tuesday   |        64 |
    | Wednesday |        83 |
    | Thursday  |        78 |
    | Friday    |        74 |

    What is the range of these temperatures?
  options: [3°F, 19°F, 74°F, 83°F]
  key: B
  shuffle: no
  rationale: Subtract the least, 64, from the greatest, 83.

- id: DASP-013
  category: DASP
  pool: secure
  figure: none
  stem: |
    A shop sold shoes in these sizes one morning.

    $$4,\quad 7,\quad 5,\quad 4,\quad 8,\quad 6,\quad 4,\quad 7,\quad 9$$

    What is the mode of the sizes?
  options: [4, 5, 6, 9]
  key: A
  shuffle: no
  rationale: Size 4 was sold most often.

- id: DASP-014
  category: DASP
  pool: secure
  figure: none
  stem: |
    A number cube has faces numbered 1 to 6. It is rolled once. What is the probability of rolling
    a number greater than 4?
  options:
    - $\dfrac{1}{6}$
    - $\dfrac{1}{3}$
    - $\dfrac{1}{2}$
    - $\dfrac{2}{3}$
  key: B
  shuffle: no
  rationale: Two of the six faces, 5 and 6, are greater than 4.

- id: DASP-015
  category: DASP
  pool: secure
  figure: table
  stem: |
    The table shows the instruments that students chose.

    | Grade  | Flute | Violin | Drums |
    | ------ | ----: | -----: | ----: |
    | Fourth |    12 |      9 |    14 |
    | Fifth  |     8 |     17 |    11 |

    How many fifth graders did **not** choose drums?
  options: [11, 21, 25, 46]
  key: C
  shuffle: no
  rationale: Add the 8 who chose flute and the 17 who chose violin.

- id: DASP-016
  category: DASP
  pool: secure
  figure: none
  stem: |
    Marco’s mean score on three quizzes is 8. His first two scores were 9 and 5. What was his
    third score?
  options: [6, 7, 8, 10]
  key: D
  shuffle: no
  enemies: [DASP-002]
  rationale: The three scores must add to 24.

- id: DASP-017
  category: DASP
  pool: secure
  figure: picture
  stem: |
    The diagram shows how many students in a class have a cat or a dog.

    ![A Venn diagram. Cat only has 6, both has 4, dog only has 9, and 5 are outside the
    circles.](figures/dasp-017.png)

    How many students have a dog?
  options: [4, 9, 13, 19]
  key: C
  shuffle: no
  rationale: Count the 9 with only a dog and the 4 with both.

- id: DASP-018
  category: DASP
  pool: secure
  figure: none
  stem: |
    A principal wants to know which lunch the students in her school like best. Which group is the
    best one to ask?
  options:
    - the teachers in the school
    - ten students picked by chance from each grade
    - the students in one first-grade class
    - the students in line for pizza
  key: B
  rationale: Only this group is like the school as a whole.

- id: DASP-019
  category: DASP
  pool: secure
  figure: none
  stem: A fair coin lands heads up 4 times in a row. Which statement about the next toss is true?
  options:
    - Heads and tails are equally likely.
    - Heads is more likely than tails.
    - Tails is more likely than heads.
    - Tails is certain.
  key: A
  enemies: [DASP-025]
  rationale: Earlier tosses do not affect the next one.

- id: DASP-020
  category: DASP
  pool: secure
  figure: graph
  stem: |
    The graph shows the games that two teams won in three seasons.

    ![A double bar graph. In spring the Hawks won 6 and the Owls 9. In summer the Hawks won 10 and
    the Owls 7. In fall the Hawks won 8 and the Owls 4.](figures/dasp-020.png)

    How many more games did the Hawks win than the Owls over all three seasons?
  options: [3, 4, 10, 24]
  key: B
  shuffle: no
  rationale: The Hawks won 24 games and the Owls won 20.

- id: DASP-021
  category: DASP
  pool: secure
  figure: table
  stem: |
    The stem-and-leaf plot shows how many sit-ups some students did. In the plot, stem 2 with leaf
    5 means 25.

    | Stem | Leaves  |
    | ---: | ------- |
    |    1 | 6 8     |
    |    2 | 0 5 5 9 |
    |    3 | 1 2 7   |
    |    4 | 0 3     |

    How many students did more than 30 sit-ups?
  options: [2, 3, 5, 11]
  key: C
  shuffle: no
  rationale: They did 31, 32, 37, 40 and 43.

- id: DASP-022
  category: DASP
  pool: secure
  figure: none
  stem: |
    A box holds only cards numbered 2, 4, 6 and 8. One card is drawn. Which event is impossible?
  options:
    - drawing an even number
    - drawing an odd number
    - drawing a number less than 5
    - drawing a number greater than 7
  key: B
  rationale: No card has an odd number.

- id: DASP-023
  category: DASP
  pool: secure
  figure: table
  stem: |
    Lin drew a tile from a bag and put it back, 50 times. The table shows her results.

    | Shape | Times drawn |
    | ----- | ----------: |
    | Star  |          31 |
    | Moon  |          14 |
    | Sun   |           5 |

    There are 10 tiles in the bag. How many of them are most likely stars?
  options: [1, 3, 5, 6]
  key: D
  shuffle: no
  rationale: About three fifths of the draws were stars, and three fifths of 10 is 6.

- id: DASP-024
  category: DASP
  pool: practice
  figure: table
  stem: |
    The table shows how long the students in a class read last night.

    | Minutes  | Students |
    | -------- | -------: |
    | 0 to 14  |        3 |
    | 15 to 29 |        8 |
    | 30 to 44 |       10 |
    | 45 to 59 |        4 |

    How many students read for less than 30 minutes?
  options: [3, 8, 11, 21]
  key: C
  shuffle: no
  rationale: The first two rows are under 30 minutes. Add 3 and 8.

- id: DASP-025
  category: DASP
  pool: secure
  figure: none
  stem: Two fair coins are tossed. What is the probability that both land tails up?
  options:
    - $\dfrac{1}{4}$
    - $\dfrac{1}{3}$
    - $\dfrac{1}{2}$
    - $\dfrac{3}{4}$
  key: A
  shuffle: no
  enemies: [DASP-019]
  rationale: There are four equally likely outcomes, and one of them is two tails.

- id: DASP-026
  category: DASP
  pool: secure
  figure: graph
  stem: |
    The graph shows how far Noor had gone during a bike ride.

    ![A line graph of distance against time. It rises from 0 to 4 miles in the first 20 minutes,
    stays at 4 miles until 35 minutes, and rises to 8 miles at 60 minutes.](figures/dasp-026.png)

    What was Noor most likely doing from minute 20 to minute 35?
  options:
    - riding on a flat road
    - taking a rest
    - riding back home
    - riding faster
  key: B
  rationale: Time passed, but the distance did not change.

- id: DASP-027
  category: DASP
  pool: secure
  figure: none
  stem: |
    Five children are 9, 9, 10, 11 and 11 years old. A 40-year-old coach joins them. Which measure
    of the group’s ages changes the most?
  options: [the least age, the mean, the median, the range]
  key: D
  rationale: The range grows by 29 years, the mean by 5 and the median by one half.

- id: DASP-028
  category: DASP
  pool: secure
  figure: picture
  stem: On which spinner is the arrow just as likely to stop on gray as on white?
  options:
    - '![A spinner with three equal sections. One is gray.](figures/dasp-028-1.png)'
    - '![A spinner with four equal sections. Three are gray.](figures/dasp-028-2.png)'
    - '![A spinner with six equal sections. Three are gray.](figures/dasp-028-3.png)'
    - '![A spinner with five equal sections. Two are gray.](figures/dasp-028-4.png)'
  key: C
  rationale: Gray and white each cover half of this spinner.

- id: DASP-029
  category: DASP
  pool: secure
  figure: none
  stem: |
    The probability that Jada wins a game is $\frac{3}{10}$. What is the probability that she does
    **not** win?
  options:
    - $\dfrac{3}{10}$
    - $\dfrac{3}{7}$
    - $\dfrac{1}{2}$
    - $\dfrac{7}{10}$
  key: D
  shuffle: no
  rationale: The two probabilities add to 1.

- id: DASP-030
  category: DASP
  pool: secure
  figure: none
  stem: Which question would give data that are numbers?
  options:
    - How many hours did you sleep last night?
    - What is your favorite sport?
    - In which city were you born?
    - Do you have a pet?
  key: A
  rationale: The other questions are answered with words.

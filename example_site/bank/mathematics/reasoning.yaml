# Problem solving and reasoning. Model-written items.

- id: PSR-001
  category: PSR
  pool: secure
  figure: none
  stem: |
    Gus thinks of a number. He doubles it and then adds 9. The result is 35. What is his number?
  options: [13, 22, 26, 79]
  key: A
  shuffle: no
  rationale: 'Work backward: subtract 9, then halve.'

- id: PSR-002
  category: PSR
  pool: practice
  figure: none
  stem: |
    Mrs. Diaz buys 4 packs of juice boxes for $3 a pack. What else must you know to find how many
    juice boxes she buys?
  options:
    - the number of juice boxes in a pack
    - the cost of one juice box in another store
    - the size of each juice box
    - the amount of change she gets
  key: A
  rationale: The total is the number of packs times the number in each pack. Prices do not matter.

- id: PSR-003
  category: PSR
  pool: secure
  figure: none
  stem: |
    Four children run a race, and there are no ties.

    - Wes finishes before Uma.
    - Val finishes after Uma.
    - Tia finishes before Wes.

    Who finishes second?
  options: [Tia, Uma, Val, Wes]
  key: D
  shuffle: no
  rationale: The order is Tia, Wes, Uma, Val.

- id: PSR-004
  category: PSR
  pool: secure
  figure: none
  stem: |
    A straight fence is 40 feet long. It has a post at each end and a post every 5 feet. How many
    posts does it have?
  options: [7, 8, 9, 10]
  key: C
  shuffle: no
  rationale: There are 8 gaps, and one more post than gaps.

- id: PSR-005
  category: PSR
  pool: secure
  figure: none
  stem: |
    Five teams are in a league. Each team plays every other team once. How many games are played?
  options: [10, 15, 20, 25]
  key: A
  shuffle: no
  rationale: Count 4, 3, 2 and 1 new games. Counting each game for both teams gives 20.

- id: PSR-006
  category: PSR
  pool: secure
  figure: none
  stem: |
    Use the clues to find the number.

    - It is between 40 and 70.
    - It is a multiple of 7.
    - The sum of its digits is 11.

    What is the number?
  options: [49, 56, 65, 77]
  key: B
  shuffle: no
  rationale: Only 56 fits all three clues.

- id: PSR-007
  category: PSR
  pool: secure
  figure: table
  stem: |
    A store sells the same pencils in four packs.

    | Pack   | Pencils | Price |
    | ------ | ------: | ----: |
    | Small  |       4 | $1.20 |
    | Medium |       6 | $1.50 |
    | Large  |      10 | $2.20 |
    | Jumbo  |      20 | $4.80 |

    Which pack has the lowest price for each pencil?
  options: [Small, Medium, Large, Jumbo]
  key: C
  shuffle: no
  rationale: One pencil costs 30, 25, 22 and 24 cents in the four packs.

- id: PSR-008
  category: PSR
  pool: secure
  figure: none
  stem: |
    A farm has only goats and hens. Together they have 12 heads and 34 legs. How many goats are
    there?
  options: [5, 6, 7, 8]
  key: A
  shuffle: no
  rationale: Twelve hens would have 24 legs. Each goat adds 2 of the other 10.

- id: PSR-009
  category: PSR
  pool: secure
  figure: none
  stem: |
    Ines has saved $35. She saves $8 more each week. In how many weeks will she have exactly
    enough for a $91 scooter?
  options: [7, 11, 12, 56]
  key: A
  shuffle: no
  rationale: She needs $56 more, at $8 a week.

- id: PSR-010
  category: PSR
  pool: secure
  figure: none
  stem: |
    Colin says, “The sum of two prime numbers is always even.” Which example shows that he is
    wrong?
  options:
    - $2 + 7 = 9$
    - $3 + 5 = 8$
    - $4 + 5 = 9$
    - $7 + 11 = 18$
  key: A
  enemies: [NNR-007]
  rationale: Both 2 and 7 are prime, and their sum is odd. 4 is not prime.

- id: PSR-011
  category: PSR
  pool: secure
  figure: none
  stem: |
    Asha spends half of her money on a book. She then spends one third of what is left on a snack.
    She now has $8. How much did she have at first?
  options:
    - $12
    - $16
    - $24
    - $48
  key: C
  shuffle: no
  rationale: $8 is two thirds of $12, and $12 is half of what she had.

- id: PSR-012
  category: PSR
  pool: secure
  figure: none
  stem: |
    Read the problem.

    > A train has 8 cars. Each car has 64 seats. A ticket costs $12. All but 20 seats are taken.
    > How many seats are taken?

    Which fact is **not** needed to solve it?
  options:
    - A ticket costs $12.
    - The train has 8 cars.
    - Each car has 64 seats.
    - All but 20 seats are taken.
  key: A
  rationale: The question is about seats, not money.

- id: PSR-013
  category: PSR
  pool: secure
  figure: picture
  stem: |
    How many squares of any size are in this figure?

    ![A large square divided into three rows of three equal squares.](figures/psr-013.png)
  options: [9, 10, 13, 14]
  key: D
  shuffle: no
  rationale: There are 9 small squares, 4 of middle size and 1 large square.

- id: PSR-014
  category: PSR
  pool: secure
  figure: none
  stem: |
    One light flashes every 8 seconds and another every 12 seconds. They have just flashed
    together. In how many seconds will they next flash together?
  options: [4, 20, 24, 96]
  key: C
  shuffle: no
  enemies: [NNR-015]
  rationale: 24 is the first number that is a multiple of both 8 and 12.

- id: PSR-015
  category: PSR
  pool: secure
  figure: none
  stem: |
    Two brothers have 50 cards in all. The older one has 14 more than the younger one. How many
    cards does the younger one have?
  options: [11, 18, 32, 36]
  key: B
  shuffle: no
  rationale: Set the extra 14 aside and share the other 36 equally.

- id: PSR-016
  category: PSR
  pool: secure
  figure: none
  stem: |
    A recipe for 4 people uses 6 tomatoes. How many tomatoes are needed to make the recipe for 10
    people?
  options: [12, 15, 24, 60]
  key: B
  shuffle: no
  rationale: Every 2 people need 3 tomatoes.

- id: PSR-017
  category: PSR
  pool: secure
  figure: table
  stem: |
    The table shows the prices at a museum.

    | Ticket      | Price |
    | ----------- | ----: |
    | Adult       |   $11 |
    | Child       |    $6 |
    | Family pass |   $32 |

    A family pass admits 2 adults and up to 3 children. How much do 2 adults and 3 children save
    by buying the pass?
  options:
    - $8
    - $13
    - $15
    - $40
  key: A
  shuffle: no
  rationale: Separate tickets would cost $40.

- id: PSR-018
  category: PSR
  pool: secure
  figure: none
  stem: In how many different ways can you make 25 cents with only nickels, only dimes, or both?
  options: [2, 3, 4, 5]
  key: B
  shuffle: no
  rationale: Use no dimes, one dime or two dimes, and nickels for the rest.

- id: PSR-019
  category: PSR
  pool: practice
  figure: none
  stem: |
    Jin is 7th from the front of a line and 5th from the back. How many people are in the line?
  options: [10, 11, 12, 13]
  key: B
  shuffle: no
  rationale: There are 6 people ahead of Jin and 4 behind. Count Jin once.

- id: PSR-020
  category: PSR
  pool: secure
  figure: none
  stem: |
    Every member of the chess club is in fifth grade. Some members of the chess club play soccer.
    Mina is in the chess club. Which statement must be true?
  options:
    - Mina is in fifth grade.
    - Mina plays soccer.
    - Mina does not play soccer.
    - Every fifth grader plays chess.
  key: A
  rationale: The first fact covers every member. The second covers only some.

- id: PSR-021
  category: PSR
  pool: secure
  figure: none
  stem: |
    A snail is at the bottom of a wall 10 feet high. Each day it climbs 4 feet, and each night it
    slides down 2 feet. On which day does it first reach the top?
  options: [day 3, day 4, day 5, day 6]
  key: B
  shuffle: no
  rationale: It starts day 4 at 6 feet and reaches the top before it can slide.

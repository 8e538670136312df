# Patterns, functions and algebra. Model-written items.

- id: PFA-001
  category: PFA
  pool: practice
  figure: none
  stem: |
    The pattern follows one subtraction rule. What number comes next?

    $$83,\quad 76,\quad 69,\quad 62,\quad \ldots$$
  options: [54, 55, 56, 69]
  key: B
  shuffle: no
  rationale: Each number is 7 less than the one before.

- id: PFA-002
  category: PFA
  pool: secure
  figure: table
  stem: |
    Which rule works for every row of the table?

    |  In | Out |
    | --: | --: |
    |   2 |   7 |
    |   3 |  10 |
    |   5 |  16 |
    |   8 |  25 |
  options:
    - Add 5.
    - Multiply by 3, then add 1.
    - Multiply by 2, then add 3.
    - Multiply by 4, then subtract 1.
  key: B
  enemies: [PFA-021]
  rationale: The other rules fit only the first row.

- id: PFA-003
  category: PFA
  pool: secure
  figure: none
  stem: What value of $n$ makes $n + 38 = 91$ true?
  options: [53, 63, 67, 129]
  key: A
  shuffle: no
  rationale: Subtract 38 from 91.

- id: PFA-004
  category: PFA
  pool: secure
  figure: picture
  stem: |
    The figures are made of toothpicks. The pattern continues.

    ![Figure 1 is one square of 4 toothpicks. Figure 2 is a row of two squares, with 7 toothpicks.
    Figure 3 is a row of three squares, with 10.](figures/pfa-004.png)

    How many toothpicks are in figure 6?
  options: [13, 19, 20, 24]
  key: B
  shuffle: no
  rationale: Each new square takes 3 more toothpicks.

- id: PFA-005
  category: PFA
  pool: secure
  figure: none
  stem: What is the value of $5k - 4$ when $k = 7$?
  options: [8, 15, 31, 53]
  key: C
  shuffle: no
  rationale: $5k$ means 5 times $k$, which is 35.

- id: PFA-006
  category: PFA
  pool: secure
  figure: none
  stem: |
    Tariq has $s$ stickers. Bea has 6 fewer stickers than Tariq. Which expression shows how many
    stickers Bea has?
  options:
    - $6 - s$
    - $s - 6$
    - $s + 6$
    - $s \div 6$
  key: B
  rationale: Start with Tariq’s number and take 6 away.

- id: PFA-007
  category: PFA
  pool: secure
  figure: picture
  stem: |
    The scale is balanced. All the boxes have the same mass.

    ![A balance. One side holds three boxes and a 2-kilogram weight. The other side holds a
    14-kilogram weight.](figures/pfa-007.png)

    What is the mass of one box?
  options: [4 kg, 6 kg, 9 kg, 12 kg]
  key: A
  shuffle: no
  rationale: Take 2 kilograms from each side. Three boxes then balance 12 kilograms.

- id: PFA-008
  category: PFA
  pool: secure
  figure: none
  stem: |
    What number makes the equation true?

    $$17 + 8 = \square + 5$$
  options: [12, 20, 25, 30]
  key: B
  shuffle: no
  rationale: Both sides must equal 25. The equal sign does not mean “write the answer next”.

- id: PFA-009
  category: PFA
  pool: secure
  figure: none
  stem: |
    Each number in a pattern is 3 times the number before it. The first number is 2. What is the
    fourth number?
  options: [11, 18, 24, 54]
  key: D
  shuffle: no
  rationale: The pattern is 2, 6, 18, 54.

- id: PFA-010
  category: PFA
  pool: secure
  figure: table
  stem: |
    Two patterns start at 0. Pattern X adds 3 each time, and pattern Y adds 12.

    | Pattern X | Pattern Y |
    | --------: | --------: |
    |         0 |         0 |
    |         3 |        12 |
    |         6 |        24 |
    |         9 |        36 |

    When pattern X reaches 30, what number does pattern Y reach?
  options: [39, 48, 57, 120]
  key: D
  shuffle: no
  rationale: Each number in Y is 4 times the matching number in X.

- id: PFA-011
  category: PFA
  pool: secure
  figure: none
  stem: |
    A skating rink charges \$4 for skates and \$3 for each hour. Which expression gives the cost,
    in dollars, of skating for $h$ hours in rented skates?
  options:
    - $3 + 4 \times h$
    - $7 \times h$
    - $4 + 3 + h$
    - $4 + 3 \times h$
  key: D
  rationale: Only the hourly charge is multiplied by the hours.

- id: PFA-012
  category: PFA
  pool: secure
  figure: picture
  stem: |
    These four shapes repeat in the same order again and again.

    ![A row that repeats circle, square, triangle, star two times and then goes
    on.](figures/pfa-012.png)

    What is the 27th shape?
  options: [circle, square, triangle, star]
  key: C
  shuffle: no
  rationale: Six full groups use 24 shapes, so the 27th is the third of a group.

- id: PFA-013
  category: PFA
  pool: secure
  figure: none
  stem: What value of $m$ makes $m \div 6 = 12$ true?
  options: [2, 6, 18, 72]
  key: D
  shuffle: no
  rationale: Multiply 12 by 6.

- id: PFA-014
  category: PFA
  pool: secure
  figure: none
  stem: |
    What number is missing from this pattern?

    $$1.6,\quad 2.0,\quad 2.4,\quad 2.8,\quad \square,\quad 3.6$$
  options: [2.12, 2.9, 3.0, 3.2]
  key: D
  shuffle: no
  rationale: Each number is 0.4 more than the one before.

- id: PFA-015
  category: PFA
  pool: secure
  figure: none
  stem: Which value of $x$ makes $4 \times x + 1 < 21$ true?
  options: [4, 5, 6, 20]
  key: A
  shuffle: no
  rationale: With 4 the left side is 17. With 5 it equals 21, which is not less than 21.

- id: PFA-016
  category: PFA
  pool: secure
  figure: graph
  stem: |
    The graph shows the cost of tickets to a school play.

    ![A graph with points at 1 ticket and 5 dollars, 2 tickets and 10 dollars, 3 tickets and 15
    dollars, and 4 tickets and 20 dollars.](figures/pfa-016.png)

    At this rate, how much do 9 tickets cost?
  options:
    - $14
    - $25
    - $40
    - $45
  key: D
  shuffle: no
  rationale: Each ticket costs $5.

- id: PFA-017
  category: PFA
  pool: secure
  figure: none
  stem: |
    Each shape stands for one number in both equations.

    $$\triangle + \triangle + \square = 23$$

    $$\triangle + \square = 15$$

    What number does $\square$ stand for?
  options: [7, 8, 11, 15]
  key: A
  shuffle: no
  rationale: The extra triangle in the first equation is worth 8, so the square is 7.

- id: PFA-018
  category: PFA
  pool: practice
  figure: none
  stem: Six boxes hold 54 crayons in all. Each box holds $c$ crayons. Which equation shows this?
  options:
    - $6 \times c = 54$
    - $6 + c = 54$
    - $c - 6 = 54$
    - $c \div 6 = 54$
  key: A
  rationale: Six equal groups of $c$ crayons make 54.

- id: PFA-019
  category: PFA
  pool: secure
  figure: table
  stem: |
    A candle burns at a steady rate.

    | Hours burned | Height (cm) |
    | -----------: | ----------: |
    |            0 |          24 |
    |            1 |          21 |
    |            2 |          18 |
    |            3 |          15 |

    After how many hours of burning in all will the candle be gone?
  options: [4, 5, 8, 24]
  key: C
  shuffle: no
  rationale: It loses 3 of its 24 centimeters each hour.

- id: PFA-020
  category: PFA
  pool: secure
  figure: none
  stem: |
    In this pattern, the amount added grows by 1 each time. What number comes next?

    $$4,\quad 5,\quad 7,\quad 10,\quad 14,\quad \ldots$$
  options: [15, 18, 19, None of the above]
  key: C
  shuffle: no
  rationale: The amounts added are 1, 2, 3, 4 and then 5.

- id: PFA-021
  category: PFA
  pool: secure
  figure: table
  stem: |
    Which equation is true for every pair in the table?

    | $x$ | $y$ |
    | --: | --: |
    |   4 |   1 |
    |  10 |   4 |
    |  12 |   5 |
    |  20 |   9 |
  options:
    - $y = x - 3$
    - $y = x \div 4$
    - $y = x \div 2 - 1$
    - $y = 2 \times x + 2$
  key: C
  enemies: [PFA-002]
  rationale: Halve each $x$ and subtract 1.

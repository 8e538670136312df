# Operation concepts. Model-written items.

- id: OC-001
  category: OC
  pool: secure
  figure: none
  stem: What is the value of $18 - 6 \div 3 + 1$?
  options: [3, 5, 15, 17]
  key: D
  shuffle: no
  enemies: [OC-014]
  rationale: Divide first, then subtract and add from left to right.

- id: OC-002
  category: OC
  pool: secure
  figure: none
  stem: Which expression is equal to $7 \times 46$?
  options:
    - $(7 \times 40) + (7 \times 6)$
    - $(7 \times 4) + (7 \times 6)$
    - $(7 \times 40) + 6$
    - $(7 + 40) \times (7 + 6)$
  key: A
  enemies: [OC-010]
  rationale: Both parts of 46 are multiplied by 7.

- id: OC-003
  category: OC
  pool: secure
  figure: none
  stem: Which expression means “add 9 and 5, then multiply by 3”?
  options:
    - $9 + 5 \times 3$
    - $(9 + 5) \times 3$
    - $9 \times 3 + 5$
    - $9 \times (5 + 3)$
  key: B
  rationale: The parentheses make the addition come first.

- id: OC-004
  category: OC
  pool: secure
  figure: none
  stem: Which equation can be used to check that $391 \div 17 = 23$?
  options:
    - $23 \times 17 = 391$
    - $23 + 17 = 40$
    - $391 - 23 = 368$
    - $391 + 17 = 408$
  key: A
  rationale: Multiplication undoes division.

- id: OC-005
  category: OC
  pool: secure
  figure: none
  stem: Kai multiplies 52 by $\frac{7}{9}$. Which statement about the product is true?
  options:
    - It is greater than 52.
    - It is equal to 52.
    - It is between 1 and 52.
    - It is less than 1.
  key: C
  shuffle: no
  rationale: |
    Multiplying by a fraction a little under 1 gives a little less than the starting number.

- id: OC-006
  category: OC
  pool: secure
  figure: picture
  stem: |
    Which equation does the darkest part of the model show?

    ![A square split into 4 columns and 3 rows. Three columns are lightly shaded. In those
    columns, the cells of two rows are darkly shaded.](figures/oc-006.png)
  options:
    - $\dfrac{2}{3} \times \dfrac{3}{4} = \dfrac{6}{12}$
    - $\dfrac{1}{3} \times \dfrac{3}{4} = \dfrac{3}{12}$
    - $\dfrac{2}{3} \times \dfrac{1}{4} = \dfrac{2}{12}$
    - $\dfrac{1}{3} + \dfrac{1}{4} = \dfrac{7}{12}$
  key: A
  enemies: [CNE-011]
  rationale: The darkest part is two of the three rows of three of the four columns.

- id: OC-007
  category: OC
  pool: secure
  figure: none
  stem: |
    Five hikers share 3 liters of water equally. Which expression gives the number of liters for
    each hiker?
  options:
    - $5 \div 3$
    - $3 \div 5$
    - $5 - 3$
    - $3 \times 5$
  key: B
  rationale: The amount that is shared, 3 liters, is divided by the number of hikers.

- id: OC-008
  category: OC
  pool: practice
  figure: none
  stem: |
    What number makes this equation true?

    $$25 \times 13 \times 4 = 13 \times \square$$
  options: [4, 25, 29, 100]
  key: D
  shuffle: no
  rationale: Factors can be multiplied in any order, and 25 times 4 is 100.

- id: OC-009
  category: OC
  pool: secure
  figure: none
  stem: |
    A camp has 134 children. Each van can carry 8 children. What is the least number of vans that
    can carry all the children at once?
  options: [6, 16, 17, 126]
  key: C
  shuffle: no
  rationale: Sixteen vans leave 6 children behind, so one more is needed.

- id: OC-010
  category: OC
  pool: secure
  figure: picture
  stem: |
    The area model shows $34 \times 27$.

    ![A rectangle in four parts. The columns are labeled 30 and 4, and the rows 20 and 7. The top
    row holds 600 and 80. The bottom row holds a question mark and 28.](figures/oc-010.png)

    What number belongs in the part with the question mark?
  options: [21, 37, 140, 210]
  key: D
  shuffle: no
  enemies: [OC-002]
  rationale: That part is 30 wide and 7 high.

- id: OC-011
  category: OC
  pool: secure
  figure: none
  stem: |
    How does the value of $4 \times (2{,}315 + 678)$ compare with the value of $2{,}315 + 678$?
  options:
    - It is 4 more.
    - It is 4 less.
    - It is one fourth as great.
    - It is 4 times as great.
  key: D
  rationale: The whole sum is multiplied by 4.

- id: OC-012
  category: OC
  pool: secure
  figure: none
  stem: Which question can be answered by finding $4 \div \frac{1}{8}$?
  options:
    - How much is $\frac{1}{8}$ of 4 pounds of nuts?
    - How many $\frac{1}{8}$-pound bags can be filled from 4 pounds of nuts?
    - How much is left of 4 pounds of nuts after $\frac{1}{8}$ pound is eaten?
    - How much does each of 4 people get from $\frac{1}{8}$ pound of nuts?
  key: B
  enemies: [CNE-012]
  rationale: The division asks how many eighths are in 4.

- id: OC-013
  category: OC
  pool: secure
  figure: none
  stem: Which expression has the same value as $68 \times 1$?
  options:
    - $68 + 0$
    - $68 \times 0$
    - $68 + 1$
    - $1 \div 68$
  key: A
  rationale: Multiplying by 1 and adding 0 both leave a number unchanged.

- id: OC-014
  category: OC
  pool: secure
  figure: none
  stem: Which equation has its parentheses placed so that it is true?
  options:
    - $(2 + 6) \times (5 - 3) = 16$
    - $(2 + 6) \times 5 - 3 = 16$
    - $2 + (6 \times 5) - 3 = 16$
    - $2 + 6 \times (5 - 3) = 16$
  key: A
  enemies: [OC-001]
  rationale: 8 times 2 is 16. The other left sides equal 37, 29 and 14.

- id: OC-015
  category: OC
  pool: secure
  figure: none
  stem: |
    In a division problem, the number being divided stays the same and the divisor is doubled.
    What happens to the quotient?
  options:
    - It is doubled.
    - It is halved.
    - It goes down by 2.
    - It stays the same.
  key: B
  rationale: Sharing among twice as many gives each one half as much.

- id: OC-016
  category: OC
  pool: secure
  figure: picture
  stem: |
    Which equation matches the jumps on the number line?

    ![A number line from 0 to 1.5, marked in tenths. Four equal jumps start at 0 and land on 0.3,
    0.6, 0.9 and 1.2.](figures/oc-016.png)
  options:
    - $0.3 + 4 = 4.3$
    - $4 \times 0.3 = 1.2$
    - $1.2 - 0.4 = 0.8$
    - $3 \times 0.5 = 1.5$
  key: B
  rationale: There are 4 jumps, each 0.3 long.

- id: OC-017
  category: OC
  pool: secure
  figure: none
  stem: To find $503 - 198$, Ana first finds $503 - 200$. What should she do next?
  options: [Add 2., Subtract 2., Add 198., Subtract 98.]
  key: A
  rationale: She took away 2 too many, so she gives 2 back.

- id: OC-018
  category: OC
  pool: secure
  figure: none
  stem: |
    A baker makes 9 trays of 16 rolls and sells 50 of the rolls. Which expression gives the number
    of rolls left?
  options:
    - $(9 \times 16) - 50$
    - $9 + 16 - 50$
    - $50 - (9 + 16)$
    - $(9 \times 16) + 50$
  key: A
  rationale: Multiply to find how many were made, then subtract those sold.

- id: OC-019
  category: OC
  pool: secure
  figure: none
  stem: What is the value of $2 \times [20 - (3 + 5)]$?
  options: [24, 32, 42, 44]
  key: A
  shuffle: no
  rationale: 'Work from the inside out: 8, then 12, then 24.'

- id: OC-020
  category: OC
  pool: practice
  figure: none
  stem: Two odd numbers are multiplied. Which statement about the product is always true?
  options: [It is even., It is odd., It is prime., It ends in 5.]
  key: B
  rationale: |
    Neither number has 2 as a factor, so the product does not. For example, 3 times 7 is 21.

- id: OC-021
  category: OC
  pool: secure
  figure: none
  stem: Dev knows that $16 \times 35 = 560$. What should he add to 560 to find $17 \times 35$?
  options: [1, 16, 17, 35]
  key: D
  shuffle: no
  rationale: There is one more group of 35.

- id: OC-022
  category: OC
  pool: secure
  figure: none
  stem: |
    A giraffe is 18 feet tall. It is 3 times as tall as its calf. Which expression gives the
    height of the calf, in feet?
  options:
    - $18 \div 3$
    - $18 - 3$
    - $18 + 3$
    - $18 \times 3$
  key: A
  rationale: The calf is one third as tall as the giraffe.

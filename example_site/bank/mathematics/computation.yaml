# Computation and numerical estimation. Model-written items.

- id: CNE-001
  category: CNE
  pool: secure
  figure: none
  stem: What is $326 \times 24$?
  options:
    - 1,956
    - 7,604
    - 7,724
    - 7,824
  key: D
  shuffle: no
  rationale: |
    Add the partial products 1,304 and 6,520. Leaving out the zero of the second gives 1,956.

- id: CNE-002
  category: CNE
  pool: secure
  figure: none
  stem: What is $1{,}872 \div 18$?
  options:
    - 14
    - 104
    - 140
    - 1,004
  key: B
  shuffle: no
  rationale: 18 goes into 1,800 one hundred times and into 72 four times.

- id: CNE-003
  category: CNE
  pool: secure
  figure: none
  stem: What is $12.6 + 3.85$?
  options: [5.11, 15.45, 15.91, 16.45]
  key: D
  shuffle: no
  rationale: Line up the decimal points and add 12.60 and 3.85.

- id: CNE-004
  category: CNE
  pool: secure
  figure: none
  stem: What is $9 - 2.37$?
  options: [6.63, 6.73, 7.37, 7.63]
  key: A
  shuffle: no
  rationale: Write 9 as 9.00 and regroup.

- id: CNE-005
  category: CNE
  pool: secure
  figure: none
  stem: What is $\frac{1}{4} + \frac{2}{3}$?
  options:
    - $\dfrac{1}{6}$
    - $\dfrac{1}{4}$
    - $\dfrac{3}{7}$
    - $\dfrac{11}{12}$
  key: D
  shuffle: no
  rationale: In twelfths, add 3 and 8. Adding numerators and denominators gives three sevenths.

- id: CNE-006
  category: CNE
  pool: secure
  figure: none
  stem: |
    A board is $5\frac{1}{4}$ feet long. Mr. Okafor cuts off a piece $2\frac{3}{4}$ feet long. How
    long is the board now?
  options:
    - $2\dfrac{1}{2}$ feet
    - $3\dfrac{1}{4}$ feet
    - $3\dfrac{1}{2}$ feet
    - 8 feet
  key: A
  shuffle: no
  rationale: Regroup the length as 4 wholes and 5 fourths, then subtract.

- id: CNE-007
  category: CNE
  pool: secure
  figure: none
  stem: |
    A theater has 48 rows with 31 seats in each row. Which is the best estimate of the number of
    seats?
  options:
    - 80
    - 150
    - 1,200
    - 1,500
  key: D
  shuffle: no
  rationale: 48 is about 50 and 31 is about 30.

- id: CNE-008
  category: CNE
  pool: secure
  figure: none
  stem: What is $0.4 \times 0.7$?
  options: [0.028, 0.28, 1.1, 2.8]
  key: B
  shuffle: no
  rationale: Tenths times tenths gives hundredths.

- id: CNE-009
  category: CNE
  pool: practice
  figure: none
  stem: |
    A fair had 4,786 visitors on Saturday and 3,559 on Sunday. How many visitors did it have on
    the two days?
  options:
    - 1,227
    - 7,235
    - 8,335
    - 8,345
  key: D
  shuffle: no
  rationale: Add, regrouping in the ones, the tens and the hundreds.

- id: CNE-010
  category: CNE
  pool: secure
  figure: none
  stem: What is $6{,}003 - 2{,}748$?
  options:
    - 3,255
    - 3,365
    - 4,255
    - 4,745
  key: A
  shuffle: no
  rationale: Regroup across both zeros. Taking the smaller digit from the larger gives 4,745.

- id: CNE-011
  category: CNE
  pool: secure
  figure: none
  stem: What is $\frac{3}{5} \times \frac{2}{7}$?
  options:
    - $\dfrac{6}{35}$
    - $\dfrac{5}{12}$
    - $\dfrac{31}{35}$
    - $\dfrac{21}{10}$
  key: A
  shuffle: no
  enemies: [OC-006]
  rationale: Multiply the numerators, and multiply the denominators.

- id: CNE-012
  category: CNE
  pool: secure
  figure: none
  stem: |
    A cook has 6 cups of rice. One serving is $\frac{1}{3}$ cup. How many servings does the cook
    have?
  options:
    - 2
    - $6\dfrac{1}{3}$
    - 9
    - 18
  key: D
  shuffle: no
  enemies: [OC-012]
  rationale: Each cup holds 3 servings.

- id: CNE-013
  category: CNE
  pool: secure
  figure: none
  stem: What is $5.27 \times 100$?
  options: [0.0527, 5.2700, 52.7, 527]
  key: D
  shuffle: no
  rationale: Each digit moves two places to the left.

- id: CNE-014
  category: CNE
  pool: secure
  figure: none
  stem: Four friends share a lunch bill of $27.40 equally. How much does each friend pay?
  options:
    - $6.10
    - $6.85
    - $6.95
    - $23.40
  key: B
  shuffle: no
  rationale: Divide 27.40 by 4.

- id: CNE-015
  category: CNE
  pool: secure
  figure: none
  stem: Which is the best estimate of $4{,}163 \div 59$?
  options:
    - 7
    - 70
    - 700
    - 7,000
  key: B
  shuffle: no
  rationale: Use the compatible numbers 4,200 and 60.

- id: CNE-016
  category: CNE
  pool: secure
  figure: none
  stem: Which whole number is closest to $\frac{7}{8} + \frac{12}{13}$?
  options: [1, 2, 19, 21]
  key: B
  shuffle: no
  rationale: Each fraction is a little less than 1.

- id: CNE-017
  category: CNE
  pool: secure
  figure: table
  stem: |
    Imani buys one notebook and two pens. The prices include tax.

    | Item     | Price |
    | -------- | ----: |
    | Folder   | $0.95 |
    | Notebook | $3.49 |
    | Pen      | $1.25 |
    | Ruler    | $1.80 |

    How much does she spend?
  options:
    - $4.74
    - $5.99
    - $7.49
    - $8.23
  key: B
  shuffle: no
  rationale: The pens cost $2.50 together. Add the price of the notebook.

- id: CNE-018
  category: CNE
  pool: secure
  figure: none
  stem: |
    There are 40 students in a band, and $\frac{3}{8}$ of them play brass instruments. How many
    students play brass instruments?
  options: [5, 15, 24, 25]
  key: B
  shuffle: no
  rationale: One eighth of 40 is 5, so three eighths is 15.

- id: CNE-019
  category: CNE
  pool: secure
  figure: none
  stem: What is the remainder when 367 is divided by 7?
  options: [3, 4, 5, 52]
  key: A
  shuffle: no
  rationale: 52 sevens make 364, and 3 is left.

- id: CNE-020
  category: CNE
  pool: secure
  figure: none
  stem: What is $600 \times 50$?
  options:
    - 300
    - 3,000
    - 30,000
    - 300,000
  key: C
  shuffle: no
  rationale: 6 hundreds times 5 tens is 30 thousands.

- id: CNE-021
  category: CNE
  pool: secure
  figure: none
  stem: What is $\frac{5}{6} - \frac{1}{4}$?
  options:
    - $\dfrac{1}{3}$
    - $\dfrac{7}{12}$
    - $\dfrac{2}{3}$
    - 2
  key: B
  shuffle: no
  rationale: In twelfths, take 3 from 10.

- id: CNE-022
  category: CNE
  pool: secure
  figure: none
  stem: What is $7.2 \div 0.09$?
  options: [0.08, 0.8, 8, 80]
  key: D
  shuffle: no
  rationale: The quotient is the same as 720 divided by 9.

- id: CNE-023
  category: CNE
  pool: secure
  figure: picture
  stem: |
    The map shows the trails in a park.

    ![A trail map. Gate to Pond is 1.8 km, Pond to Lookout is 2.45 km, Lookout to Camp is 0.9 km,
    and Camp to Gate is 3.6 km.](figures/cne-023.png)

    Leo hikes from the gate to the pond, then to the lookout, and then to the camp. How far does
    he hike?
  options: [2.72 km, 4.25 km, 5.15 km, 8.75 km]
  key: C
  shuffle: no
  rationale: Add 1.80, 2.45 and 0.90. He does not return to the gate.

- id: CNE-024
  category: CNE
  pool: secure
  figure: none
  stem: What is $\frac{4}{9} + \frac{1}{9}$?
  options:
    - $\dfrac{4}{81}$
    - $\dfrac{5}{18}$
    - $\dfrac{3}{9}$
    - $\dfrac{5}{9}$
  key: D
  shuffle: no
  rationale: The parts are the same size, so add only the numerators.

- id: CNE-025
  category: CNE
  pool: secure
  figure: none
  stem: Cheese costs $6.40 a pound. What is the cost of 2.5 pounds?
  options:
    - $8.90
    - $12.80
    - $13.30
    - $16.00
  key: D
  shuffle: no
  rationale: Two pounds cost $12.80, and half a pound costs $3.20.

- id: CNE-026
  category: CNE
  pool: secure
  figure: none
  stem: What is $208 \times 7$?
  options:
    - 196
    - 1,406
    - 1,556
    - None of the above
  key: D
  shuffle: no
  rationale: The product is 1,456, which is not listed.

- id: CNE-027
  category: CNE
  pool: secure
  figure: none
  stem: A farm packs 936 eggs in cartons of 12. How many cartons does it fill?
  options: [78, 83, 708, 924]
  key: A
  shuffle: no
  rationale: 70 cartons hold 840 eggs, and 8 more hold the other 96.

- id: CNE-028
  category: CNE
  pool: secure
  figure: none
  stem: |
    Nadia walks $1\frac{1}{2}$ miles to the pool and then $2\frac{4}{5}$ miles to the park. How
    far does she walk in all?
  options:
    - $3\dfrac{3}{10}$ miles
    - $3\dfrac{1}{2}$ miles
    - $3\dfrac{5}{7}$ miles
    - $4\dfrac{3}{10}$ miles
  key: D
  shuffle: no
  rationale: Five tenths and eight tenths make one whole and three tenths.

- id: CNE-029
  category: CNE
  pool: practice
  figure: none
  stem: |
    Sam buys a hat for $8.95, socks for $4.10 and a shirt for $11.89. About how much does he
    spend?
  options:
    - $20
    - $23
    - $25
    - $30
  key: C
  shuffle: no
  rationale: Round each price to the nearest dollar and add 9, 4 and 12.

- id: CNE-030
  category: CNE
  pool: secure
  figure: none
  stem: |
    Three people share $\frac{1}{2}$ of a pan of cornbread equally. What fraction of the whole pan
    does each person get?
  options:
    - $\dfrac{1}{6}$
    - $\dfrac{1}{5}$
    - $\dfrac{1}{3}$
    - $\dfrac{3}{2}$
  key: A
  shuffle: no
  rationale: Cutting each half into 3 equal parts makes sixths.

- id: CNE-031
  category: CNE
  pool: secure
  figure: none
  stem: What is $83.5 \div 10$?
  options: [0.835, 8.35, 835, None of the above]
  key: B
  shuffle: no
  rationale: Each digit moves one place to the right.

- id: CNE-032
  category: CNE
  pool: secure
  figure: none
  stem: What is $2\frac{1}{2} \times 1\frac{1}{3}$?
  options:
    - $1\dfrac{7}{8}$
    - $2\dfrac{1}{6}$
    - $3\dfrac{1}{3}$
    - $3\dfrac{5}{6}$
  key: C
  shuffle: no
  rationale: |
    Five halves times four thirds is twenty sixths. Multiplying wholes and fractions apart misses
    two partial products.

- id: CNE-033
  category: CNE
  pool: secure
  figure: table
  stem: |
    The table shows the rain that fell in a town in three months.

    | Month | Rain (inches) |
    | ----- | ------------: |
    | April |           4.2 |
    | May   |          3.65 |
    | June  |          1.78 |

    How much more rain fell in April than in June?
  options: [0.55 inch, 1.87 inches, 2.42 inches, 3.58 inches]
  key: C
  shuffle: no
  rationale: Subtract 1.78 from 4.20.

- id: CNE-034
  category: CNE
  pool: secure
  figure: none
  stem: |
    The digits in the product of 19.6 and 3.1 are 6076. Use an estimate to place the decimal
    point. What is the product?
  options: [0.6076, 6.076, 60.76, 607.6]
  key: C
  shuffle: no
  rationale: The product is about 20 times 3.

- id: CNE-035
  category: CNE
  pool: secure
  figure: none
  stem: A jacket costs $60. In a sale, the price is cut by 10%. How much is taken off the price?
  options:
    - $6
    - $10
    - $50
    - $54
  key: A
  shuffle: no
  rationale: Ten percent is one tenth. $54 is the new price, not the amount taken off.

- id: CNE-036
  category: CNE
  pool: secure
  figure: none
  stem: |
    A school orders 15 boxes of markers. Each box holds 36 markers. How many markers does the
    school order?
  options: [51, 216, 510, 540]
  key: D
  shuffle: no
  rationale: Ten boxes hold 360 markers, and five boxes hold 180.

- id: CNE-037
  category: CNE
  pool: secure
  figure: none
  stem: Which sum is greater than 1,000?
  options:
    - $768 + 251$
    - $489 + 497$
    - $312 + 655$
    - $894 + 98$
  key: A
  rationale: 768 is more than 750, and 251 is more than 250.

- id: CNE-038
  category: CNE
  pool: secure
  figure: none
  stem: Each lap of a track is $\frac{2}{5}$ kilometer. How far does Tomas run in 8 laps?
  options:
    - $\dfrac{2}{40}$ km
    - $\dfrac{16}{40}$ km
    - $3\dfrac{1}{5}$ km
    - $8\dfrac{2}{5}$ km
  key: C
  shuffle: no
  rationale: Eight groups of two fifths make sixteen fifths.

- id: CNE-039
  category: CNE
  pool: secure
  figure: none
  stem: Mei pays for a book that costs $13.62 with a $20 bill. How much change should she get?
  options:
    - $6.38
    - $6.48
    - $7.38
    - $7.62
  key: A
  shuffle: no
  rationale: Count on 38 cents to $14, then $6 more.

- id: CNE-040
  category: CNE
  pool: secure
  figure: none
  stem: Which quotient is between 30 and 40?
  options:
    - $812 \div 41$
    - $1{,}540 \div 44$
    - $2{,}950 \div 72$
    - $396 \div 99$
  key: B
  rationale: 1,540 lies between 30 times 44 and 40 times 44.

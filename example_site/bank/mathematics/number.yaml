# Number and number relations. Model-written items.

- id: NNR-001
  category: NNR
  pool: secure
  figure: none
  stem: What is the value of the digit 7 in 472,915?
  options:
    - 700
    - 7,000
    - 70,000
    - 700,000
  key: C
  shuffle: no
  rationale: The 7 is in the ten-thousands place.

- id: NNR-002
  category: NNR
  pool: secure
  figure: none
  stem: Which number is six and forty-two thousandths?
  options:
    - 0.642
    - 6.042
    - 6.42
    - 642,000
  key: B
  shuffle: no
  enemies: [NNR-046]
  rationale: Thousandths take three decimal places, so a zero holds the tenths place.

- id: NNR-003
  category: NNR
  pool: secure
  figure: none
  stem: Which decimal is the greatest?
  options: [0.58, 0.6, 0.509, 0.097]
  key: B
  rationale: Six tenths is more than five tenths. A longer decimal is not always greater.

- id: NNR-004
  category: NNR
  pool: secure
  figure: none
  stem: Which fraction is equivalent to $\frac{2}{3}$?
  options:
    - $\dfrac{3}{4}$
    - $\dfrac{4}{9}$
    - $\dfrac{3}{2}$
    - $\dfrac{8}{12}$
  key: D
  enemies: [NNR-035]
  rationale: Multiply the numerator and the denominator by 4. Adding 1 to each changes the value.

- id: NNR-005
  category: NNR
  pool: secure
  figure: picture
  stem: |
    What number does point $P$ show on the number line?

    ![A number line from 0 to 2. Each whole is split into four equal parts. Point P is on the
    third mark after 1.](figures/nnr-005.png)
  options:
    - $\dfrac{3}{4}$
    - $\dfrac{7}{8}$
    - $1\dfrac{3}{5}$
    - $1\dfrac{3}{4}$
  key: D
  shuffle: no
  rationale: Each step is one fourth, and $P$ is three steps past 1.

- id: NNR-006
  category: NNR
  pool: secure
  figure: none
  stem: |
    A baby otter has a mass of 3.468 kilograms. What is its mass to the nearest tenth of a
    kilogram?
  options: [3.0 kg, 3.4 kg, 3.47 kg, 3.5 kg]
  key: D
  shuffle: no
  rationale: The hundredths digit is 6, so the tenths digit rounds up.

- id: NNR-007
  category: NNR
  pool: secure
  figure: none
  stem: Which number is prime?
  options: [21, 27, 29, 39]
  key: C
  shuffle: no
  enemies: [PSR-010]
  rationale: The only factors of 29 are 1 and 29. The other three are odd, but divisible by 3.

- id: NNR-008
  category: NNR
  pool: practice
  figure: picture
  stem: |
    The whole grid stands for 1. What decimal does the shaded part show?

    ![A grid of 10 rows and 10 columns. Three full columns and seven more squares are
    shaded.](figures/nnr-008.png)
  options: [0.037, 0.37, 0.63, 3.7]
  key: B
  shuffle: no
  rationale: Each small square is one hundredth, and 37 of them are shaded.

- id: NNR-009
  category: NNR
  pool: secure
  figure: none
  stem: Which mixed number is equal to $\frac{17}{5}$?
  options:
    - $1\dfrac{2}{5}$
    - $2\dfrac{3}{5}$
    - $3\dfrac{2}{17}$
    - $3\dfrac{2}{5}$
  key: D
  shuffle: no
  rationale: Fifteen fifths make 3 wholes, and two fifths are left.

- id: NNR-010
  category: NNR
  pool: secure
  figure: table
  stem: |
    The table shows the times of four swimmers in a race.

    | Swimmer | Time (seconds) |
    | ------- | -------------: |
    | Amara   |           41.3 |
    | Ben     |          41.09 |
    | Chen    |          41.25 |
    | Dalia   |          41.52 |

    Who swam the fastest?
  options: [Amara, Ben, Chen, Dalia]
  key: B
  shuffle: no
  rationale: The fastest swimmer has the least time, 41.09 seconds.

- id: NNR-011
  category: NNR
  pool: secure
  figure: none
  stem: |
    In 5,583, the value of the 5 in the thousands place is how many times the value of the 5 in
    the hundreds place?
  options:
    - $\dfrac{1}{10}$
    - 1
    - 10
    - 1,000
  key: C
  shuffle: no
  enemies: [NNR-045]
  rationale: 5,000 is ten times 500.

- id: NNR-012
  category: NNR
  pool: secure
  figure: none
  stem: |
    Which number is equal to this expression?

    $$(4 \times 10) + \left(3 \times \frac{1}{10}\right) + \left(8 \times \frac{1}{100}\right)$$
  options: [4.38, 40.038, 40.38, 43.8]
  key: C
  shuffle: no
  rationale: There are 4 tens, no ones, 3 tenths and 8 hundredths.

- id: NNR-013
  category: NNR
  pool: secure
  figure: none
  stem: Which list is in order from least to greatest?
  options:
    - $\dfrac{3}{8}$, $\dfrac{1}{2}$, $\dfrac{5}{6}$
    - $\dfrac{1}{2}$, $\dfrac{5}{6}$, $\dfrac{3}{8}$
    - $\dfrac{1}{2}$, $\dfrac{3}{8}$, $\dfrac{5}{6}$
    - $\dfrac{5}{6}$, $\dfrac{1}{2}$, $\dfrac{3}{8}$
  key: A
  rationale: Three eighths is less than one half, and five sixths is more.

- id: NNR-014
  category: NNR
  pool: secure
  figure: none
  stem: What is the greatest common factor of 24 and 36?
  options: [4, 6, 12, 72]
  key: C
  shuffle: no
  rationale: 4 and 6 are common factors, but 12 is the greatest. 72 is a common multiple.

- id: NNR-015
  category: NNR
  pool: secure
  figure: none
  stem: What is the least common multiple of 6 and 10?
  options: [2, 16, 30, 60]
  key: C
  shuffle: no
  enemies: [PSR-014]
  rationale: The first multiple of 10 that 6 divides is 30. The product, 60, is not the least.

- id: NNR-016
  category: NNR
  pool: secure
  figure: picture
  stem: |
    What fraction of the circle is shaded?

    ![A circle cut into eight equal sectors. Three sectors are shaded.](figures/nnr-016.png)
  options:
    - $\dfrac{1}{3}$
    - $\dfrac{3}{8}$
    - $\dfrac{3}{5}$
    - $\dfrac{5}{8}$
  key: B
  shuffle: no
  rationale: Three of the 8 equal parts are shaded. Three fifths compares shaded with unshaded.

- id: NNR-017
  category: NNR
  pool: secure
  figure: none
  stem: Which decimal is equal to $\frac{4}{5}$?
  options: [0.08, 0.4, 0.45, 0.8]
  key: D
  shuffle: no
  rationale: Four fifths is eight tenths.

- id: NNR-018
  category: NNR
  pool: secure
  figure: none
  stem: What is $\frac{18}{30}$ in simplest form?
  options:
    - $\dfrac{3}{5}$
    - $\dfrac{6}{10}$
    - $\dfrac{9}{15}$
    - $\dfrac{2}{3}$
  key: A
  shuffle: no
  rationale: Divide both terms by 6. Six tenths and nine fifteenths can still be simplified.

- id: NNR-019
  category: NNR
  pool: secure
  figure: none
  stem: |
    A city library owns two million, fifty thousand, three hundred books. How is this number
    written with digits?
  options:
    - 250,300
    - 2,005,300
    - 2,050,300
    - 2,500,300
  key: C
  shuffle: no
  rationale: The three periods are 2, 050 and 300.

- id: NNR-020
  category: NNR
  pool: secure
  figure: none
  stem: Which number is between 2.7 and 2.8?
  options: [2.08, 2.69, 2.75, 2.81]
  key: C
  shuffle: no
  rationale: 2.75 is more than 2.70 and less than 2.80.

- id: NNR-021
  category: NNR
  pool: secure
  figure: none
  stem: Which is another way to write $10^4$?
  options:
    - 40
    - 104
    - 1,000
    - 10,000
  key: D
  shuffle: no
  rationale: The exponent counts four factors of 10.

- id: NNR-022
  category: NNR
  pool: secure
  figure: picture
  stem: |
    Which point on the number line shows 0.46?

    ![A number line with 0.4 and 0.5 labeled and ten equal steps between them. J is four steps
    before 0.4. K, L and M are one, four and six steps after 0.4.](figures/nnr-022.png)
  options:
    - Point $J$
    - Point $K$
    - Point $L$
    - Point $M$
  key: D
  shuffle: no
  rationale: Each step is 0.01, so 0.46 is six steps after 0.4.

- id: NNR-023
  category: NNR
  pool: secure
  figure: none
  stem: A stadium sold 38,621 tickets. What is this number rounded to the nearest thousand?
  options:
    - 38,000
    - 38,600
    - 39,000
    - 40,000
  key: C
  shuffle: no
  rationale: The hundreds digit is 6, so the thousands digit rounds up.

- id: NNR-024
  category: NNR
  pool: secure
  figure: none
  stem: Which fraction is closest to 1?
  options:
    - $\dfrac{9}{10}$
    - $\dfrac{2}{3}$
    - $\dfrac{1}{8}$
    - $\dfrac{5}{4}$
  key: A
  rationale: Nine tenths is only one tenth away from 1.

- id: NNR-025
  category: NNR
  pool: secure
  figure: none
  stem: Which number is divisible by both 3 and 5?
  options: [135, 205, 253, 312]
  key: A
  shuffle: no
  rationale: 135 ends in 5, and its digits add to 9.

- id: NNR-026
  category: NNR
  pool: secure
  figure: none
  stem: Which comparison is true?
  options:
    - $0.4 < 0.39$
    - $1.05 = 1.5$
    - $2.30 = 2.3$
    - $0.71 > 0.8$
  key: C
  rationale: A zero at the end of a decimal does not change its value.

- id: NNR-027
  category: NNR
  pool: secure
  figure: none
  stem: In a class of 25 students, 7 walk to school. What percent of the class walks to school?
  options: [7%, 18%, 25%, 28%]
  key: D
  shuffle: no
  rationale: Seven out of 25 is the same as 28 out of 100.

- id: NNR-028
  category: NNR
  pool: secure
  figure: picture
  stem: Which model has exactly $\frac{3}{4}$ of its area shaded?
  options:
    - '![A strip of seven equal parts with three shaded.](figures/nnr-028-1.png)'
    - '![A strip of eight equal parts with four shaded.](figures/nnr-028-2.png)'
    - '![A strip of eight equal parts with six shaded.](figures/nnr-028-3.png)'
    - '![A strip of four parts. Three narrow parts are shaded and one part, as wide as those three together, is not.](figures/nnr-028-4.png)'
  key: C
  rationale: |
    Six eighths equals three fourths. Three of four parts is three fourths only if the parts are
    equal.

- id: NNR-029
  category: NNR
  pool: practice
  figure: none
  stem: Which list shows all the factors of 18?
  options:
    - 1, 2, 3, 6, 9, 18
    - 2, 3, 6, 9
    - 1, 2, 9, 18
    - 18, 36, 54, 72
  key: A
  rationale: The factor pairs are 1 and 18, 2 and 9, and 3 and 6.

- id: NNR-030
  category: NNR
  pool: secure
  figure: none
  stem: Rosa rounds a number to the nearest hundredth and gets 5.20. Which could be her number?
  options: [5.149, 5.192, 5.196, 5.207]
  key: C
  shuffle: no
  rationale: Numbers from 5.195 up to, but not including, 5.205 round to 5.20.

- id: NNR-031
  category: NNR
  pool: secure
  figure: none
  stem: Which digit is in the hundredths place of 814.329?
  options: [2, 3, 8, 9]
  key: A
  shuffle: no
  rationale: |
    Hundredths are the second place after the decimal point. The 8 is in the hundreds place.

- id: NNR-032
  category: NNR
  pool: secure
  figure: none
  stem: What is the prime factorization of 60?
  options:
    - $6 \times 10$
    - $2 \times 3 \times 5$
    - $3 \times 4 \times 5$
    - $2 \times 2 \times 3 \times 5$
  key: D
  rationale: Every factor must be prime, and the product must be 60.

- id: NNR-033
  category: NNR
  pool: secure
  figure: table
  stem: |
    The table shows the heights of four mountains.

    | Mountain    | Height (feet) |
    | ----------- | ------------: |
    | Eagle Peak  |        12,408 |
    | Mount Alder |        12,840 |
    | Gray Dome   |        12,084 |
    | Pine Summit |        12,480 |

    Which mountain is the second highest?
  options: [Eagle Peak, Mount Alder, Gray Dome, Pine Summit]
  key: D
  shuffle: no
  rationale: Only Mount Alder, at 12,840 feet, is higher than 12,480 feet.

- id: NNR-034
  category: NNR
  pool: secure
  figure: none
  stem: How many tenths are equal to 4.6?
  options: [0.46, 6, 10, 46]
  key: D
  shuffle: no
  rationale: Four wholes are 40 tenths, and there are 6 more.

- id: NNR-035
  category: NNR
  pool: secure
  figure: none
  stem: |
    What number makes the equation true?

    $$\frac{5}{6} = \frac{\square}{42}$$
  options: [7, 30, 35, 41]
  key: C
  shuffle: no
  enemies: [NNR-004]
  rationale: The denominator is multiplied by 7, so the numerator is too.

- id: NNR-036
  category: NNR
  pool: secure
  figure: picture
  stem: |
    Each large rectangle is one whole. What number does the shaded part of the model show?

    ![Three rectangles, each split into six equal parts. Two are fully shaded and the third has
    one part shaded.](figures/nnr-036.png)
  options:
    - $\dfrac{13}{18}$
    - $2\dfrac{1}{6}$
    - $2\dfrac{1}{5}$
    - $2\dfrac{5}{6}$
  key: B
  shuffle: no
  rationale: Two wholes and one sixth are shaded.

- id: NNR-037
  category: NNR
  pool: secure
  figure: none
  stem: |
    At dawn the temperature was 6 degrees below zero. At noon it was 2 degrees below zero. Which
    comparison of these temperatures is true?
  options:
    - $-6 < -2$
    - $-6 > -2$
    - $-2 > 0$
    - $-6 > 2$
  key: A
  rationale: Six below zero is colder than two below zero.

- id: NNR-038
  category: NNR
  pool: secure
  figure: none
  stem: Which number is 0.01 more than 7.254?
  options: [7.255, 7.264, 7.354, 8.254]
  key: B
  shuffle: no
  rationale: Only the hundredths digit goes up by 1.

- id: NNR-039
  category: NNR
  pool: secure
  figure: none
  stem: Which number is **not** equal to the other three?
  options:
    - 0.25
    - 25%
    - $\dfrac{1}{4}$
    - $\dfrac{2}{5}$
  key: D
  rationale: Two fifths is 0.4. Each of the others is one fourth.

- id: NNR-040
  category: NNR
  pool: secure
  figure: none
  stem: |
    Jo has four cards with the digits 1, 4, 7 and 8. She uses each card once to make the greatest
    possible **even** number. What number does she make?
  options:
    - 7,418
    - 8,174
    - 8,714
    - 8,741
  key: C
  shuffle: no
  rationale: The last digit must be 4 or 8. Keeping the 8 for the thousands gives 8,714.

- id: NNR-041
  category: NNR
  pool: secure
  figure: picture
  stem: |
    What fraction of the shapes are triangles?

    ![A group of shapes: four triangles, three circles and two squares.](figures/nnr-041.png)
  options:
    - $\dfrac{1}{4}$
    - $\dfrac{1}{3}$
    - $\dfrac{4}{9}$
    - $\dfrac{4}{5}$
  key: C
  shuffle: no
  rationale: There are 9 shapes, and 4 are triangles.

- id: NNR-042
  category: NNR
  pool: secure
  figure: none
  stem: |
    A bolt must be longer than $\frac{1}{2}$ inch but shorter than $\frac{3}{4}$ inch. Which
    length will work?
  options:
    - $\dfrac{5}{16}$ inch
    - $\dfrac{3}{8}$ inch
    - $\dfrac{5}{8}$ inch
    - $\dfrac{7}{8}$ inch
  key: C
  shuffle: no
  rationale: In eighths, the length must be between 4 and 6.

- id: NNR-043
  category: NNR
  pool: practice
  figure: none
  stem: Which fraction is equal to $4\frac{2}{7}$?
  options:
    - $\dfrac{8}{7}$
    - $\dfrac{13}{7}$
    - $\dfrac{28}{7}$
    - $\dfrac{30}{7}$
  key: D
  shuffle: no
  rationale: Four wholes are 28 sevenths. Two more make 30 sevenths.

- id: NNR-044
  category: NNR
  pool: secure
  figure: none
  stem: Which number has an odd number of factors?
  options: [16, 17, 20, 35]
  key: A
  shuffle: no
  rationale: The factors of 16 are 1, 2, 4, 8 and 16, because 4 pairs with itself.

- id: NNR-045
  category: NNR
  pool: secure
  figure: none
  stem: Which number has a 6 that is worth $\frac{1}{10}$ as much as the 6 in 2.63?
  options: [4.16, 5.906, 6.72, 8.6]
  key: A
  shuffle: no
  enemies: [NNR-011]
  rationale: One tenth of six tenths is six hundredths.

- id: NNR-046
  category: NNR
  pool: secure
  figure: none
  stem: A sheet of foil is 0.016 millimeter thick. How is 0.016 written in words?
  options:
    - sixteen tenths
    - sixteen hundredths
    - sixteen thousandths
    - sixteen thousand
  key: C
  shuffle: no
  enemies: [NNR-002]
  rationale: The last digit is in the thousandths place.

# Model-written sample items with simulated p values. Replace them with your own;
# a CSV file or a spreadsheet with the same columns works too.

- id: Q01
  category: Number
  p_value: 0.88
  stem: What is $48 + 37$?
  options: [75, 81, 85, 95]
  key: C
  rationale: $48 + 37 = 78 + 7 = 85$.

- id: Q02
  category: Number
  p_value: 0.74
  stem: Which fraction equals $0.75$?
  options: ['$\frac{3}{4}$', '$\frac{2}{3}$', '$\frac{5}{7}$', '$\frac{7}{5}$']
  key: A
  rationale: $3 \div 4 = 0.75$.

- id: Q03
  category: Number
  p_value: 0.52
  stem: What is $\frac{1}{2} + \frac{1}{3}$?
  options: ['$\frac{1}{6}$', '$\frac{1}{5}$', '$\frac{2}{5}$', '$\frac{5}{6}$']
  key: D
  rationale: Three sixths and two sixths make five sixths.

- id: Q04
  category: Number
  p_value: 0.61
  stem: Which of these numbers is prime?
  options: [21, 23, 25, 27]
  key: B
  rationale: 23 has no factors but 1 and itself.

- id: Q05
  category: Number
  p_value: 0.79
  stem: A box holds 12 pencils. How many pencils are in 7 boxes?
  options: [19, 72, 74, 84]
  key: D
  rationale: $12 \times 7 = 84$.

- id: Q06
  category: Number
  p_value: 0.58
  stem: What is 25% of 60?
  options: [15, 25, 35, 45]
  key: A
  rationale: A quarter of 60 is 15.

- id: Q07
  category: Geometry
  p_value: 0.83
  stem: How many sides does a hexagon have?
  options: [5, 6, 7, 8]
  key: B
  rationale: A hexagon has six sides.

- id: Q08
  category: Geometry
  p_value: 0.66
  stem: A rectangle is 9 cm long and 4 cm wide. What is its perimeter?
  options: [13 cm, 22 cm, 26 cm, 36 cm]
  key: C
  rationale: $2 \times (9 + 4) = 26$.

- id: Q09
  category: Geometry
  p_value: 0.47
  stem: Two angles of a triangle measure 50° and 60°. What does the third measure?
  options: [70°, 80°, 110°, 250°]
  key: A
  rationale: The three angles add up to 180°.

- id: Q10
  category: Geometry
  p_value: 0.71
  stem: How many edges does a cube have?
  options: [4, 6, 8, 12]
  key: D
  rationale: Four on top, four below and four upright.

- id: Q11
  category: Geometry
  p_value: 0.55
  stem: A square has an area of 49 square metres. How long is each side?
  options: [4.9 m, 7 m, 12.25 m, 24.5 m]
  key: B
  rationale: $7 \times 7 = 49$.

- id: Q12
  category: Data
  p_value: 0.81
  stem: |
    The table shows the books that a club lent.

    | Day | Books |
    | --- | ---: |
    | Monday | 14 |
    | Tuesday | 9 |
    | Wednesday | 17 |

    How many more books were lent on Wednesday than on Tuesday?
  options: [3, 5, 8, 26]
  key: C
  rationale: $17 - 9 = 8$.

- id: Q13
  category: Data
  p_value: 0.63
  stem: What is the mean of 4, 5, 6 and 13?
  options: [5.5, 7, 9, 28]
  key: B
  rationale: $28 \div 4 = 7$.

- id: Q14
  category: Data
  p_value: 0.49
  stem: What is the median of 9, 2, 12, 4 and 3?
  options: [4, 6, 10, 12]
  key: A
  rationale: In order they are 2, 3, 4, 9 and 12.

- id: Q15
  category: Data
  p_value: 0.72
  stem: A bag holds 3 red marbles and 5 blue marbles. One is drawn at random. What is the chance that it is red?
  options: ['$\frac{1}{8}$', '$\frac{1}{3}$', '$\frac{3}{8}$', '$\frac{3}{5}$']
  key: C
  rationale: Three of the eight marbles are red.

- id: Q16
  category: Data
  p_value: 0.57
  stem: What is the range of 15, 8, 21, 8 and 11?
  options: [4, 8, 11, 13]
  key: D
  rationale: $21 - 8 = 13$.

# Measurement. Model-written items.

- id: M-001
  category: M
  pool: secure
  figure: picture
  stem: |
    The picture is smaller than real life. How long is the nail, to the nearest quarter inch?

    ![A nail above an inch ruler marked in quarters. Its head is at the 1-inch mark and its point
    is at the third mark after 3.](figures/m-001.png)
  options:
    - $2\dfrac{1}{4}$ inches
    - $2\dfrac{3}{4}$ inches
    - $3\dfrac{1}{4}$ inches
    - $3\dfrac{3}{4}$ inches
  key: B
  shuffle: no
  rationale: The nail starts at 1, not at 0, so subtract 1 from the reading at its point.

- id: M-002
  category: M
  pool: secure
  figure: none
  stem: A rope is 3.5 meters long. How many centimeters long is it?
  options:
    - 0.035
    - 35
    - 350
    - 3,500
  key: C
  shuffle: no
  rationale: One meter is 100 centimeters.

- id: M-003
  category: M
  pool: practice
  figure: none
  stem: Which is the best estimate of the mass of an apple?
  options: [2 grams, 200 grams, 2 kilograms, 200 kilograms]
  key: B
  shuffle: no
  rationale: |
    A paper clip is about 1 gram, and a large bag of flour about 2 kilograms. An apple lies
    between them.

- id: M-004
  category: M
  pool: secure
  figure: picture
  stem: |
    What is the perimeter of the rectangle?

    ![A rectangle 14 meters long and 6 meters wide.](figures/m-004.png)
  options: [20 m, 34 m, 40 m, 84 m]
  key: C
  shuffle: no
  rationale: Add all four sides. 84 is the area in square meters.

- id: M-005
  category: M
  pool: secure
  figure: picture
  stem: |
    The figure shows the floor of a room. All the corners are right angles.

    ![An L-shaped floor. The bottom is 10 feet, the left side 8 feet, the top 4 feet and the right
    side 3 feet.](figures/m-005.png)

    What is the area of the floor, in square feet?
  options: [25, 36, 50, 80]
  key: C
  shuffle: no
  rationale: Split the floor into a 4 by 8 rectangle and a 6 by 3 rectangle.

- id: M-006
  category: M
  pool: secure
  figure: picture
  stem: |
    The prism is built from 1-centimeter cubes, with no gaps.

    ![A prism of cubes, 4 cubes long, 3 cubes high and 2 cubes deep.](figures/m-006.png)

    What is its volume, in cubic centimeters?
  options: [9, 12, 24, 26]
  key: C
  shuffle: no
  enemies: [GSS-007, M-010, M-016, M-022]
  rationale: There are 3 layers of 8 cubes. Counting the squares that can be seen gives 26.

- id: M-007
  category: M
  pool: secure
  figure: none
  stem: A movie starts at 1:45 p.m. and lasts 1 hour 50 minutes. At what time does it end?
  options:
    - 2:35 p.m.
    - 2:55 p.m.
    - 3:25 p.m.
    - 3:35 p.m.
  key: D
  shuffle: no
  rationale: One hour later is 2:45, and 50 minutes after that is 3:35.

- id: M-008
  category: M
  pool: secure
  figure: none
  stem: A cooler holds 5 gallons of water. How many quarts is this?
  options: [9, 10, 20, 40]
  key: C
  shuffle: no
  rationale: One gallon is 4 quarts.

- id: M-009
  category: M
  pool: secure
  figure: picture
  stem: |
    What temperature does the thermometer show?

    ![A Fahrenheit thermometer labeled every 10 degrees from 40 to 80, with five steps between
    labels. The liquid ends three steps above 60.](figures/m-009.png)
  options: [63°F, 66°F, 68°F, 74°F]
  key: B
  shuffle: no
  rationale: Each step is 2 degrees.

- id: M-010
  category: M
  pool: secure
  figure: none
  stem: Which unit could be used for the amount of space inside a moving box?
  options: [feet, square feet, cubic feet, pounds]
  key: C
  shuffle: no
  enemies: [M-006, M-016, M-022]
  rationale: Volume is measured in cubic units.

- id: M-011
  category: M
  pool: secure
  figure: none
  stem: Lucia is 4 feet 7 inches tall. What is her height in inches?
  options: [11, 47, 48, 55]
  key: D
  shuffle: no
  rationale: Four feet is 48 inches, and there are 7 more.

- id: M-012
  category: M
  pool: secure
  figure: none
  stem: A square patio has a perimeter of 36 feet. What is its area, in square feet?
  options: [9, 18, 36, 81]
  key: D
  shuffle: no
  rationale: Each side is 9 feet long.

- id: M-013
  category: M
  pool: secure
  figure: picture
  stem: |
    How much water is in the beaker?

    ![A beaker labeled every 100 milliliters up to 500, with one mark halfway between labels. The
    water reaches the mark between 300 and 400.](figures/m-013.png)
  options: [305 mL, 310 mL, 350 mL, 450 mL]
  key: C
  shuffle: no
  rationale: The water is halfway between 300 and 400 milliliters.

- id: M-014
  category: M
  pool: secure
  figure: none
  stem: |
    A jug holds 2 liters of juice. Omar pours 3 glasses of 250 milliliters each. How much juice is
    left in the jug?
  options:
    - 750 mL
    - 1,250 mL
    - 1,750 mL
    - 2,750 mL
  key: B
  shuffle: no
  rationale: Take 750 from 2,000 milliliters.

- id: M-015
  category: M
  pool: secure
  figure: picture
  stem: |
    What is the measure of the angle shown on the protractor?

    ![A protractor with two scales. One ray points right, through 0 on the inner scale. The other
    passes through 120 on the inner scale and 60 on the outer scale.](figures/m-015.png)
  options: [30°, 60°, 120°, 180°]
  key: C
  shuffle: no
  enemies: [GSS-002]
  rationale: Read the scale on which the first ray is at 0. The angle is wider than a right angle.

- id: M-016
  category: M
  pool: secure
  figure: picture
  stem: |
    A fish tank has the shape of a rectangular prism.

    ![A box 20 inches long, 10 inches wide and 12 inches high.](figures/m-016.png)

    What is its volume, in cubic inches?
  options:
    - 42
    - 200
    - 240
    - 2,400
  key: D
  shuffle: no
  enemies: [M-006, M-010, M-022]
  rationale: Multiply the length, the width and the height.

- id: M-017
  category: M
  pool: secure
  figure: table
  stem: |
    Part of a bus schedule is shown.

    | Stop        | Bus 1 | Bus 2 |
    | ----------- | ----: | ----: |
    | Main Street |  8:10 |  8:40 |
    | Library     |  8:24 |  8:54 |
    | Hospital    |  8:47 |  9:17 |
    | Airport     |  9:05 |  9:35 |

    How long does Bus 2 take to go from the library to the airport?
  options: [41 minutes, 55 minutes, 71 minutes, 81 minutes]
  key: A
  shuffle: no
  rationale: It is 6 minutes from 8:54 to 9:00, and then 35 more.

- id: M-018
  category: M
  pool: secure
  figure: none
  stem: A puppy weighs 3 pounds 4 ounces. How many ounces is this?
  options: [28, 34, 40, 52]
  key: D
  shuffle: no
  rationale: One pound is 16 ounces.

- id: M-019
  category: M
  pool: secure
  figure: none
  stem: Which unit is best for measuring the distance between two cities?
  options: [millimeter, centimeter, meter, kilometer]
  key: D
  shuffle: no
  rationale: Long distances are measured in the largest of these units.

- id: M-020
  category: M
  pool: secure
  figure: none
  stem: Which length is the greatest?
  options:
    - 0.2 km
    - 45 m
    - 900 cm
    - 7,000 mm
  key: A
  shuffle: no
  rationale: In meters, the lengths are 200, 45, 9 and 7.

- id: M-021
  category: M
  pool: secure
  figure: picture
  stem: |
    The clock shows the time at which Hana starts to practice the piano one afternoon.

    ![A clock with the hour hand just before 5 and the minute hand on 10.](figures/m-021.png)

    She stops at 5:25 p.m. For how long does she practice?
  options: [15 minutes, 25 minutes, 35 minutes, 75 minutes]
  key: C
  shuffle: no
  rationale: She starts at 4:50, which is 10 minutes before 5:00.

- id: M-022
  category: M
  pool: secure
  figure: none
  stem: |
    A box has a volume of 120 cubic centimeters. Its base is 6 centimeters long and 4 centimeters
    wide. How tall is the box?
  options: [5 cm, 12 cm, 20 cm, 96 cm]
  key: A
  shuffle: no
  enemies: [M-006, M-010, M-016]
  rationale: Divide the volume by the area of the base, 24.

- id: M-023
  category: M
  pool: secure
  figure: none
  stem: A rug is 9 feet long and 7 feet wide. What is its area, in square feet?
  options: [16, 32, 63, None of the above]
  key: C
  shuffle: no
  rationale: Multiply the length by the width.

- id: M-024
  category: M
  pool: secure
  figure: picture
  stem: |
    Each small square is 1 square unit. What is the area of the shaded triangle, in square units?

    ![A right triangle on a square grid. Its base is 6 units long and its height is 4
    units.](figures/m-024.png)
  options: [10, 12, 15, 24]
  key: B
  shuffle: no
  rationale: The triangle is half of a 6 by 4 rectangle.

- id: M-025
  category: M
  pool: secure
  figure: none
  stem: A flight lasts 200 minutes. How long is this in hours and minutes?
  options:
    - 2 hours 0 minutes
    - 2 hours 40 minutes
    - 3 hours 2 minutes
    - 3 hours 20 minutes
  key: D
  shuffle: no
  rationale: Three hours use 180 of the minutes.

- id: M-026
  category: M
  pool: secure
  figure: none
  stem: A bag of potatoes has a mass of 4,500 grams. What is its mass in kilograms?
  options: [0.45, 4.5, 45, 450]
  key: B
  shuffle: no
  rationale: One kilogram is 1,000 grams.

- id: M-027
  category: M
  pool: secure
  figure: none
  stem: |
    On a map, 1 inch stands for 20 miles. Two towns are $3\frac{1}{2}$ inches apart on the map.
    How far apart are the real towns?
  options:
    - $23\dfrac{1}{2}$ miles
    - 60 miles
    - $60\dfrac{1}{2}$ miles
    - 70 miles
  key: D
  shuffle: no
  rationale: Three inches stand for 60 miles, and half an inch for 10.

- id: M-028
  category: M
  pool: secure
  figure: none
  stem: |
    The length and the width of a photo are both doubled. The area of the new photo is how many
    times the area of the old one?
  options: [2, 4, 6, 8]
  key: B
  shuffle: no
  rationale: Two copies of the old photo fit along the length, and two along the width.

- id: M-029
  category: M
  pool: practice
  figure: none
  stem: |
    A garden is a rectangle with an area of 48 square meters. It is 8 meters long. How wide is it?
  options: [6 m, 16 m, 40 m, 56 m]
  key: A
  shuffle: no
  rationale: Area is length times width, and 8 times 6 is 48.

- id: M-030
  category: M
  pool: secure
  figure: none
  stem: Ribbon costs $2 a yard. How much do 18 feet of ribbon cost?
  options:
    - $12
    - $18
    - $36
    - $108
  key: A
  shuffle: no
  rationale: 18 feet is 6 yards.

- id: M-031
  category: M
  pool: secure
  figure: none
  stem: |
    A class plants seeds on May 6. The seeds sprout exactly 2 weeks and 3 days later. On what date
    do they sprout?
  options: [May 11, May 19, May 20, May 23]
  key: D
  shuffle: no
  rationale: Two weeks and 3 days is 17 days.

- id: M-032
  category: M
  pool: secure
  figure: none
  stem: Which rectangle has the same perimeter as a rectangle that measures 3 cm by 8 cm?
  options: [4 cm by 6 cm, 5 cm by 6 cm, 2 cm by 12 cm, 4 cm by 9 cm]
  key: B
  rationale: In both, the length and the width add to 11 centimeters.

# Geometry and spatial sense. Model-written items.

- id: GSS-001
  category: GSS
  pool: secure
  figure: graph
  stem: |
    What are the coordinates of point $R$?

    ![A coordinate grid from 0 to 6 with points Q, R and S. R is on the fifth grid line above the
    x-axis and the second grid line to the right of the y-axis.](figures/gss-001.png)
  options:
    - (2, 4)
    - (2, 5)
    - (5, 2)
    - (5, 5)
  key: B
  shuffle: no
  enemies: [GSS-014, GSS-020, GSS-031]
  rationale: Go across first, then up.

- id: GSS-002
  category: GSS
  pool: secure
  figure: picture
  stem: Which angle is obtuse?
  options:
    - '![An angle with a square corner.](figures/gss-002-1.png)'
    - '![An angle much narrower than a square corner.](figures/gss-002-2.png)'
    - '![An angle a little narrower than a square corner.](figures/gss-002-3.png)'
    - '![An angle wider than a square corner.](figures/gss-002-4.png)'
  key: D
  enemies: [M-015]
  rationale: An obtuse angle measures between 90° and 180°.

- id: GSS-003
  category: GSS
  pool: secure
  figure: none
  stem: Which quadrilateral has exactly one pair of parallel sides?
  options: [rectangle, rhombus, square, trapezoid]
  key: D
  enemies: [GSS-004, GSS-028]
  rationale: Each of the other three has two pairs.

- id: GSS-004
  category: GSS
  pool: secure
  figure: none
  stem: Which statement is true?
  options:
    - Every square is a rectangle.
    - Every rectangle is a square.
    - Every rhombus is a square.
    - Every parallelogram is a rhombus.
  key: A
  enemies: [GSS-003, GSS-028]
  rationale: A square has four right angles, which is all that a rectangle needs.

- id: GSS-005
  category: GSS
  pool: secure
  figure: picture
  stem: |
    What is the measure of the angle marked $x$?

    ![A triangle with angles marked 65 degrees, 40 degrees and x.](figures/gss-005.png)
  options: [25°, 75°, 105°, 255°]
  key: B
  shuffle: no
  enemies: [GSS-018]
  rationale: The three angles of a triangle add to 180°.

- id: GSS-006
  category: GSS
  pool: secure
  figure: picture
  stem: |
    What solid can be made by folding this net?

    ![A net of one square with a triangle on each of its four sides.](figures/gss-006.png)
  options:
    - square pyramid
    - cube
    - triangular prism
    - triangular pyramid
  key: A
  rationale: The square is the base, and the four triangles meet at a point.

- id: GSS-007
  category: GSS
  pool: secure
  figure: none
  stem: How many edges does a cube have?
  options: [4, 6, 8, 12]
  key: D
  shuffle: no
  enemies: [M-006]
  rationale: There are 4 on top, 4 on the bottom and 4 between. A cube has 6 faces and 8 vertices.

- id: GSS-008
  category: GSS
  pool: secure
  figure: picture
  stem: |
    How many lines of symmetry does this rectangle have?

    ![A rectangle about twice as long as it is wide.](figures/gss-008.png)
  options: [0, 1, 2, 4]
  key: C
  shuffle: no
  rationale: |
    One line is horizontal and one is vertical. A fold along a diagonal does not match the halves.

- id: GSS-009
  category: GSS
  pool: practice
  figure: none
  stem: What is the name of a polygon with exactly 8 sides?
  options: [pentagon, hexagon, octagon, decagon]
  key: C
  shuffle: no
  rationale: An octagon has 8 sides. A pentagon has 5, a hexagon 6 and a decagon 10.

- id: GSS-010
  category: GSS
  pool: secure
  figure: picture
  stem: |
    Which single move takes figure 1 onto figure 2?

    ![Two L-shaped figures on a grid, equally far from a dashed vertical line. The foot of each
    points toward the line.](figures/gss-010.png)
  options:
    - a slide to the right
    - a flip over the dashed line
    - a quarter turn
    - a half turn
  key: B
  rationale: The two figures are mirror images.

- id: GSS-011
  category: GSS
  pool: secure
  figure: none
  stem: A triangle has sides of 7 cm, 7 cm and 10 cm. What kind of triangle is it?
  options: [equilateral, isosceles, scalene, right]
  key: B
  enemies: [GSS-035]
  rationale: Exactly two of its sides are equal.

- id: GSS-012
  category: GSS
  pool: secure
  figure: picture
  stem: |
    Which street is parallel to Oak Street?

    ![A street map. Oak Street and Elm Street run from left to right. Pine Street runs from top to
    bottom. Lake Road and Hill Road slant in different directions.](figures/gss-012.png)
  options: [Elm Street, Hill Road, Lake Road, Pine Street]
  key: A
  rationale: Oak Street and Elm Street stay the same distance apart.

- id: GSS-013
  category: GSS
  pool: secure
  figure: none
  stem: A bicycle wheel has a radius of 13 inches. What is its diameter?
  options: [6.5 inches, 13 inches, 26 inches, 39 inches]
  key: C
  shuffle: no
  enemies: [GSS-017]
  rationale: A diameter is two radii.

- id: GSS-014
  category: GSS
  pool: secure
  figure: graph
  stem: |
    Points $J$, $K$ and $L$ are three corners of a rectangle.

    ![A coordinate grid from 0 to 7. J is at (1, 2), K at (1, 6) and L at (5,
    6).](figures/gss-014.png)

    Where is the fourth corner?
  options:
    - (2, 5)
    - (5, 1)
    - (5, 2)
    - (6, 2)
  key: C
  shuffle: no
  enemies: [GSS-001, GSS-020, GSS-031]
  rationale: It is straight below $L$ and level with $J$.

- id: GSS-015
  category: GSS
  pool: secure
  figure: picture
  stem: Which net folds into a cube?
  options:
    - '![Six squares in two rows of three.](figures/gss-015-1.png)'
    - '![A row of four squares, with one square above the second and one below the third.](figures/gss-015-2.png)'
    - '![A row of four squares, with one square above the first and one above the fourth.](figures/gss-015-3.png)'
    - '![A row of five squares, with one square above the third.](figures/gss-015-4.png)'
  key: B
  rationale: The row of four wraps around, and the other two squares close the top and the bottom.

- id: GSS-016
  category: GSS
  pool: secure
  figure: none
  stem: Which solid has two flat faces that are circles and one curved surface?
  options: [cone, cylinder, prism, sphere]
  key: B
  rationale: A cone has one flat face, and a sphere has none.

- id: GSS-017
  category: GSS
  pool: secure
  figure: picture
  stem: |
    Point $O$ is the center of the circle. Which segment is a chord but **not** a diameter?

    ![A circle with center O. Segment PQ passes through O. Segment OR joins the center to the
    circle. Segment ST joins two points of the circle and misses O.](figures/gss-017.png)
  options:
    - $\overline{OP}$
    - $\overline{OR}$
    - $\overline{PQ}$
    - $\overline{ST}$
  key: D
  enemies: [GSS-013]
  rationale: Its ends are on the circle, and it does not pass through the center.

- id: GSS-018
  category: GSS
  pool: secure
  figure: none
  stem: Which set of angles could be the three angles of one triangle?
  options:
    - 20°, 50°, 110°
    - 30°, 60°, 100°
    - 45°, 45°, 45°
    - 90°, 90°, 10°
  key: A
  enemies: [GSS-005]
  rationale: Only these three add to 180°.

- id: GSS-019
  category: GSS
  pool: secure
  figure: picture
  stem: |
    Which two figures are congruent?

    ![Four figures on a grid. Figure 1 is a rectangle 2 wide and 3 high. Figure 2 is a square of
    side 2. Figure 3 is a rectangle 3 wide and 2 high. Figure 4 is a square of side
    3.](figures/gss-019.png)
  options: [1 and 2, 1 and 3, 2 and 4, 3 and 4]
  key: B
  shuffle: no
  rationale: A turn makes figure 1 fit exactly on figure 3. The two squares differ in size.

- id: GSS-020
  category: GSS
  pool: secure
  figure: none
  stem: |
    A robot starts at (3, 1) on a coordinate grid. It moves 4 units up and then 2 units to the
    right. Where does it stop?
  options:
    - (1, 5)
    - (5, 3)
    - (5, 5)
    - (7, 3)
  key: C
  shuffle: no
  enemies: [GSS-001, GSS-014]
  rationale: Moving right changes the first number, and moving up changes the second.

- id: GSS-021
  category: GSS
  pool: secure
  figure: picture
  stem: |
    The stack is made of cubes of one size. Every cube rests on the floor or on another cube, and
    the stack is 2 cubes deep all the way along.

    ![Three steps made of cubes. The steps are 3, 2 and 1 cubes high, and each is 1 cube wide and
    2 cubes deep.](figures/gss-021.png)

    How many cubes are in the stack?
  options: [6, 9, 12, 18]
  key: C
  shuffle: no
  rationale: The front layer has 6 cubes, and so does the back layer.

- id: GSS-022
  category: GSS
  pool: secure
  figure: none
  stem: What kind of angle do the hands of a clock make at exactly 3:00?
  options: [acute, right, obtuse, straight]
  key: B
  shuffle: no
  enemies: [GSS-023, GSS-034]
  rationale: The hands are a quarter turn apart.

- id: GSS-023
  category: GSS
  pool: secure
  figure: picture
  stem: |
    Angle $PQR$ is a right angle. What is the measure of the angle marked $n$?

    ![Right angle PQR is split by a ray into an angle of 35 degrees and an angle marked
    n.](figures/gss-023.png)
  options: [35°, 45°, 55°, 145°]
  key: C
  shuffle: no
  enemies: [GSS-022]
  rationale: The two parts add to 90°.

- id: GSS-024
  category: GSS
  pool: secure
  figure: none
  stem: Which faces are needed to build a triangular prism?
  options:
    - 2 triangles and 3 rectangles
    - 3 triangles and 2 rectangles
    - 4 triangles and 1 rectangle
    - 4 triangles and no rectangles
  key: A
  rationale: The two bases are triangles, joined by one rectangle for each side.

- id: GSS-025
  category: GSS
  pool: practice
  figure: picture
  stem: In which figure is the dashed line a line of symmetry?
  options:
    - '![A triangle with two equal sides. A dashed line runs from the corner between them to the middle of the base.](figures/gss-025-1.png)'
    - '![A slanted parallelogram with a vertical dashed line through its center.](figures/gss-025-2.png)'
    - '![A circle with a dashed line that misses its center.](figures/gss-025-3.png)'
    - '![A trapezoid with a horizontal dashed line halfway up.](figures/gss-025-4.png)'
  key: A
  rationale: Folding the triangle on the line makes its two halves match exactly.

- id: GSS-026
  category: GSS
  pool: secure
  figure: none
  stem: Which part of a line has one endpoint and goes on forever in one direction?
  options: [a point, a segment, a vertex, a ray]
  key: D
  rationale: A segment has two endpoints, and a ray has one.

- id: GSS-027
  category: GSS
  pool: secure
  figure: picture
  stem: |
    The two triangles are similar. What is the length of the side marked $x$?

    ![Two right triangles of the same shape. The small one has height 3 cm and base 4 cm. The
    large one has height 6 cm and base x.](figures/gss-027.png)
  options: [5 cm, 7 cm, 8 cm, 12 cm]
  key: C
  shuffle: no
  rationale: |
    Each side of the large triangle is twice as long. Adding 3 to each side changes the shape.

- id: GSS-028
  category: GSS
  pool: secure
  figure: none
  stem: A quadrilateral has four sides of the same length and no right angles. What is it?
  options: [a rhombus, a pentagon, a rectangle, a square]
  key: A
  enemies: [GSS-003, GSS-004]
  rationale: Four equal sides make a rhombus. A square would need right angles.

- id: GSS-029
  category: GSS
  pool: secure
  figure: none
  stem: Priya faces north. She turns 270° clockwise. Which way does she face now?
  options: [north, east, south, west]
  key: D
  shuffle: no
  rationale: Three quarter turns take her to east, south and then west.

- id: GSS-030
  category: GSS
  pool: secure
  figure: graph
  stem: |
    The grid is a map of a zoo. Each unit is 1 block.

    ![A coordinate grid from 0 to 7. The gate is at (1, 1), the lions at (2, 5), the seals at
    (6, 4) and the cafe at (5, 2).](figures/gss-030.png)

    Walking only along grid lines, what is the shortest distance from the gate to the seals?
  options: [3 blocks, 5 blocks, 8 blocks, 10 blocks]
  key: C
  shuffle: no
  enemies: [GSS-031]
  rationale: The seals are 5 blocks across and 3 blocks up from the gate.

- id: GSS-031
  category: GSS
  pool: secure
  figure: none
  stem: Which point lies on the $y$-axis of a coordinate grid?
  options:
    - (0, 4)
    - (4, 0)
    - (1, 4)
    - (4, 4)
  key: A
  enemies: [GSS-001, GSS-014, GSS-030]
  rationale: A point on the $y$-axis is no distance across from the origin.

- id: GSS-032
  category: GSS
  pool: secure
  figure: picture
  stem: Which figure is **not** a polygon?
  options:
    - '![A closed figure with three straight sides.](figures/gss-032-1.png)'
    - '![A closed figure with six straight sides in the shape of an L.](figures/gss-032-2.png)'
    - '![A closed figure with five straight sides.](figures/gss-032-3.png)'
    - '![A closed figure with one straight side and one curved side.](figures/gss-032-4.png)'
  key: D
  rationale: All the sides of a polygon are straight.

- id: GSS-033
  category: GSS
  pool: secure
  figure: none
  stem: |
    All the diagonals from one corner of a regular hexagon are drawn. Into how many triangles do
    they cut the hexagon?
  options: [3, 4, 5, 6]
  key: B
  shuffle: no
  rationale: Three diagonals leave the corner and make 4 triangles.

- id: GSS-034
  category: GSS
  pool: secure
  figure: none
  stem: Two lines cross and make four right angles. Which word describes the lines?
  options: [curved, perpendicular, parallel, similar]
  key: B
  enemies: [GSS-022]
  rationale: Perpendicular lines meet at right angles.

- id: GSS-035
  category: GSS
  pool: secure
  figure: picture
  stem: |
    Which name describes this triangle?

    ![A triangle with sides of 5 cm, 12 cm and 13 cm. One corner is marked with a small
    square.](figures/gss-035.png)
  options:
    - acute scalene
    - obtuse isosceles
    - right isosceles
    - right scalene
  key: D
  enemies: [GSS-011]
  rationale: It has a right angle, and no two sides are equal.

- id: GSS-036
  category: GSS
  pool: secure
  figure: none
  stem: Which capital letter looks the same after a half turn?
  options: [Z, E, M, T]
  key: A
  rationale: Turned upside down, only Z is unchanged. The others have only a line of symmetry.

- id: GSS-037
  category: GSS
  pool: secure
  figure: none
  stem: |
    Three angles of a quadrilateral measure 90°, 90° and 110°. What is the measure of the fourth
    angle?
  options: [70°, 90°, 110°, 290°]
  key: A
  shuffle: no
  rationale: The four angles of a quadrilateral add to 360°.

- id: GSS-038
  category: GSS
  pool: secure
  figure: none
  stem: |
    A cone stands on its base. Eli looks straight down at it from above. What is the shape of the
    outline that he sees?
  options: [a circle, a half circle, a square, a triangle]
  key: A
  rationale: |
    From above, the outline is the edge of the base. From the side it would be a triangle.

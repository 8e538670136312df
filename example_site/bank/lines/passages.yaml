# Model-written.
- id: bell
  numbered: lines
  text: |
    ## The Ferry Bell

    For forty years Nora’s grandfather had rung the ferry bell whenever fog lay on the river. Now
    the boat had radar, and the company had sent a man to take the bell down.

    {mark}`keep`“It does no harm to keep it,” said Grandfather. The man was {mark}`firm`firm. His
    list said that the bell must go, and he went back to his truck for a {mark}`ladder`ladder.

    While he was gone, the fog rolled in. Nora could not see the end of the dock. Somewhere out on
    the water a boy in a rowboat was calling, and his voice seemed to come from every side at once.
    {mark}`radar`A rowboat has no radar. Grandfather took hold of the rope and rang, slowly and
    evenly, until they heard oars knock against the {mark}`posts`posts.

    The man stood for a while with the ladder on his shoulder. {mark}`list`Then he took out his
    pencil, crossed a line off his list, and carried the ladder back to the {mark}`truck`truck.
- id: bees
  numbered: paragraphs
  text: |
    ## A Student’s Draft: Bees on the Roof

    Last spring our class put two beehives on the roof of the school. The bees
    {question}`flies <L4>` as far as the park to find flowers.

    By September the hives were heavy with honey. We sold thirty jars, and the money paid for
    {question}`a new, third hive that was new <L5>`.

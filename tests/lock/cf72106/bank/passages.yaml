- id: river
  numbered: lines
  text: |
    The river rose all night. By morning the ferry was {mark}`moored` moored at the upper landing,
    and the lower one lay under brown water.

    Ana measured the depth every hour. She wrote each figure in a notebook, and by noon
    {question}`the figures was <P2>` falling again.

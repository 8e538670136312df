- id: P
  numbered: lines
  text: The river rose all night. By morning the ferry was {mark}`moored` moored at the upper landing.

- id: P
  text: A short passage.

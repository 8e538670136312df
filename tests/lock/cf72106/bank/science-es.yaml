- id: C1
  stem: ¿Cuál es un metal?
  options: [neón, estaño, azufre, Ninguna de las anteriores]
  key: B
  rationale: El estaño conduce y es maleable.
- id: C2
  stem: |
    ![Una línea que sube, se nivela y sube](heating.svg){width=3cm}

    ¿Qué ocurre donde la curva es horizontal?
  options: [Se funde., Se enfría., Arde.]
  key: A
  points: 2
- {id: C3, stem: '¿Cuánto es $\sqrt{49}$?', options: [$6$, $8$, $7$, $9$], key: C}
- {id: X1, stem: '¿Cuáles son gases en una sala?', options: [argón, hierro, oxígeno, sal], key: 'A, C', points: 2}
- {id: X2, response_type: multiple, stem: '¿Cuáles son primos?', options: ['4', '9', '11'], key: C}
- id: P1
  stimulus: river
  stem: En la línea {line}`moored`, «amarrada» significa
  options: [hundida, vendida, atada]
  key: C
- id: P2
  stimulus: river
  stem: ¿Qué es mejor para las palabras subrayadas?
  options: [Sin cambios, las cifras bajaban, las cifras baja]
  key: B
- {id: N1, response_type: number, stem: Resuelve $2x = 7$., key: 3.5, points: 2, answer_lines: 2}
- {id: N2, response_type: number, stem: Da $\pi$ con dos decimales., key: 3.14 ± 0.01}
- {id: S1, response_type: short, stem: Nombra el paso de gas a líquido., key: condensación}
- {id: W1, stem: Explica por qué flota el hielo., key: Es menos denso que el agua., points: 3, answer_lines: 3}
- id: M1
  response_type: match
  stem: Relaciona cada animal con su clase.
  options: [ave, pez, mamífero, reptil]
  parts: [{stem: ballena, key: C}, {stem: pingüino, key: A}, {stem: tortuga, key: D}]
  points: 3
- id: G1
  response_type: gaps
  stem: El hielo es un ____ y el vapor es un ____. El agua hierve a ____ °C, y se compone de hidrógeno y ____.
  parts:
    - {options: [gas, líquido, sólido], key: C}
    - {options: [gas, líquido, sólido], key: A}
    - {response_type: number, key: 100}
    - {response_type: short, key: oxígeno}
- id: T1
  stem: Una vela de 2,0 g arde bajo un frasco.
  parts:
    - {stem: '¿Qué gas se consume?', options: [nitrógeno, oxígeno, argón], key: B}
    - {stem: '¿Cuáles se forman?', options: [agua, helio, dióxido de carbono], key: 'A, C'}
    - {stem: 'Arde la mitad. ¿Cuántos gramos quedan?', response_type: number, key: 1, points: 2}
    - {stem: Nombra el depósito negro., response_type: short, key: hollín | carbono}
    - {stem: Di por qué se apaga la llama., points: 2, answer_lines: 8}
    - {stem: Dibuja la masa frente al tiempo., points: 3, answer_lines: 12, answer_space: blank}

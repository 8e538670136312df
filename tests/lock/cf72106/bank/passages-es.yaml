- id: river
  numbered: lines
  text: |
    El río creció toda la noche. Por la mañana la barca estaba {mark}`moored` amarrada en el muelle
    alto, y el bajo había quedado bajo el agua turbia.

    Ana midió la profundidad cada hora. Apuntó cada cifra en un cuaderno, y a mediodía
    {question}`las cifras bajaba <P2>` de nuevo.

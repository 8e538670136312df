same_as: exam
title: Ciencias
language: es
page: {lines: 30}
booklet: {points: true}
sections:
  - {name: I, title: Parte I, directions: Elige con **cuidado**.}
  - {name: II, title: Parte II, directions: Muestra tu trabajo.}

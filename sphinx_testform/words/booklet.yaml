en:
  form: Form {form}
  page_number: Page {page}
  go_on: Go on to the next page
  stop: STOP
  blank: This page is intentionally blank.
  name: Name
  candidate_id: Candidate number
  question_count: "Questions: {count}"
  page_count: "Pages: {count}"
  point_count: "Points: {count}"
  large_print: Large print
  instructions: Instructions
  do_not_open: Do not open this booklet until you are told to do so.
  refer_one: Question {number} refers to the following.
  refer_many: Questions {first} to {last} refer to the following.
  continued: (continued)
  continues: Question {number} continues.
  question_range: Questions {first} to {last}
  question_number: Question {number}
  time_allowed: "Time: {minutes} min"
  wait: Do not go on until told to.
  answer_prompt: "Answer:"
  one_point: "{points} point"
  many_points: "{points} points"
  decimal_mark: "."
  choose_all: Choose all that apply.
  item_placeholder: Item {id}
  stimulus_placeholder: (Stimulus {id})
  answer_sheet: Answer sheet
  fill_bubbles: Fill in the circle of each answer completely. To change an answer, erase it fully.
  fill_squares: Where there are squares, fill in all that apply.
  fill_grid: In a grid, write the number with one character in each box, and fill in the matching circle under each.
  fill_exponent: E stands for “times ten to the power”, so 2E3 is 2000.
  in_booklet: Answer in the booklet
  answer_key: Answer key
  confidential: Confidential. Not for candidates.
  question: Question
  key: Key
  page: Page
  item: Item
  points_column: Points
  unscored: unscored
  scored_total: "Points that count: {count}"
  see_below: see below
  across_versions: Question and key in each version
  conversion: From points to theta
  theta: Theta
  scale: Scale
  extreme_score: "* No theta has this expected score, so it takes the lowest or the highest."
  rationales: Answers and rationales
  shuffled: "The bank's letters on this form: {letters}."
pt:
  form: Caderno {form}
  page_number: Página {page}
  go_on: Continue na próxima página
  stop: FIM
  blank: Página deixada em branco intencionalmente.
  name: Nome
  candidate_id: Número de inscrição
  question_count: "Questões: {count}"
  page_count: "Páginas: {count}"
  point_count: "Pontos: {count}"
  large_print: Prova ampliada
  instructions: Instruções
  do_not_open: Não abra este caderno antes de receber autorização.
  refer_one: A questão {number} refere-se ao material a seguir.
  refer_many: As questões {first} a {last} referem-se ao material a seguir.
  continued: (continuação)
  continues: A questão {number} continua.
  question_range: Questões {first} a {last}
  question_number: Questão {number}
  time_allowed: "Tempo: {minutes} min"
  wait: Aguarde para continuar.
  answer_prompt: "Resposta:"
  one_point: "{points} ponto"
  many_points: "{points} pontos"
  decimal_mark: ","
  choose_all: Marque todas as alternativas corretas.
  item_placeholder: Item {id}
  stimulus_placeholder: (Texto-base {id})
  answer_sheet: Folha de respostas
  fill_bubbles: Preencha por completo o círculo de cada resposta. Para mudar uma resposta, apague-a totalmente.
  fill_squares: Onde houver quadrados, preencha todos os que forem corretos.
  fill_grid: Na grade, escreva o número com um caractere em cada quadro e preencha o círculo correspondente abaixo de cada um.
  fill_exponent: E significa “vezes dez elevado a”; 2E3 é 2000.
  in_booklet: Responda no caderno
  answer_key: Gabarito
  confidential: Confidencial. Não entregar aos candidatos.
  question: Questão
  key: Resposta
  page: Página
  item: Item
  points_column: Pontos
  unscored: não pontua
  scored_total: "Pontos válidos: {count}"
  see_below: ver abaixo
  across_versions: Questão e resposta em cada versão
  conversion: Conversão de pontos em teta
  theta: Teta
  scale: Escala
  extreme_score: "* Nenhum teta corresponde a esta pontuação, que recebe o menor ou o maior valor."
  rationales: Respostas e justificativas
  shuffled: "As letras do banco neste caderno: {letters}."
es:
  form: Forma {form}
  page_number: Página {page}
  go_on: Continúe en la página siguiente
  stop: FIN
  blank: Esta página se ha dejado en blanco intencionadamente.
  name: Nombre
  candidate_id: Número de inscripción
  question_count: "Preguntas: {count}"
  page_count: "Páginas: {count}"
  point_count: "Puntos: {count}"
  large_print: Letra grande
  instructions: Instrucciones
  do_not_open: No abra este cuadernillo hasta que se le indique.
  refer_one: La pregunta {number} se refiere a lo siguiente.
  refer_many: Las preguntas {first} a {last} se refieren a lo siguiente.
  continued: (continuación)
  continues: La pregunta {number} continúa.
  question_range: Preguntas {first} a {last}
  question_number: Pregunta {number}
  time_allowed: "Tiempo: {minutes} min"
  wait: Espere antes de continuar.
  answer_prompt: "Respuesta:"
  one_point: "{points} punto"
  many_points: "{points} puntos"
  decimal_mark: ","
  choose_all: Marque todas las opciones correctas.
  item_placeholder: Ítem {id}
  stimulus_placeholder: (Estímulo {id})
  answer_sheet: Hoja de respuestas
  fill_bubbles: Rellene por completo el círculo de cada respuesta. Para cambiar una respuesta, bórrela del todo.
  fill_squares: Donde haya cuadrados, rellene todos los correctos.
  fill_grid: En la cuadrícula, escriba el número con un carácter en cada casilla y rellene el círculo correspondiente debajo de cada una.
  fill_exponent: E significa «por diez elevado a»; 2E3 es 2000.
  in_booklet: Responda en el cuadernillo
  answer_key: Clave de respuestas
  confidential: Confidencial. No entregar a los candidatos.
  question: Pregunta
  key: Clave
  page: Página
  item: Ítem
  points_column: Puntos
  unscored: no puntúa
  scored_total: "Puntos que cuentan: {count}"
  see_below: ver abajo
  across_versions: Pregunta y clave en cada versión
  conversion: Conversión de puntos a theta
  theta: Theta
  scale: Escala
  extreme_score: "* Ningún theta corresponde a esta puntuación, que recibe el valor mínimo o el máximo."
  rationales: Respuestas y justificaciones
  shuffled: "Las letras del banco en esta forma: {letters}."
fr:
  form: Sujet {form}
  page_number: Page {page}
  go_on: Passez à la page suivante
  stop: FIN
  blank: Cette page est laissée vierge intentionnellement.
  name: Nom
  candidate_id: Numéro de candidat
  question_count: "Questions\u00a0: {count}"
  page_count: "Pages\u00a0: {count}"
  point_count: "Points\u00a0: {count}"
  large_print: Gros caractères
  instructions: Consignes
  do_not_open: N’ouvrez pas ce cahier avant d’y être invité.
  refer_one: La question {number} porte sur le document suivant.
  refer_many: Les questions {first} à {last} portent sur le document suivant.
  continued: (suite)
  continues: La question {number} continue.
  question_range: Questions {first} à {last}
  question_number: Question {number}
  time_allowed: "Durée\u00a0: {minutes} min"
  wait: Attendez avant de continuer.
  answer_prompt: "Réponse\u00a0:"
  one_point: "{points} point"
  many_points: "{points} points"
  decimal_mark: ","
  choose_all: Choisissez toutes les bonnes réponses.
  item_placeholder: Item {id}
  stimulus_placeholder: (Document {id})
  answer_sheet: Feuille de réponses
  fill_bubbles: Noircissez entièrement le cercle de chaque réponse. Pour changer une réponse, effacez-la complètement.
  fill_squares: Là où il y a des carrés, noircissez tous ceux qui conviennent.
  fill_grid: Dans une grille, écrivez le nombre à raison d’un caractère par case et noircissez le cercle correspondant sous chacune.
  fill_exponent: E signifie « fois dix puissance » ; 2E3 vaut 2000.
  in_booklet: Répondez dans le cahier
  answer_key: Corrigé
  confidential: Confidentiel. Ne pas remettre aux candidats.
  question: Question
  key: Réponse
  page: Page
  item: Item
  points_column: Points
  unscored: non notée
  scored_total: "Points comptés\u00a0: {count}"
  see_below: voir plus bas
  across_versions: Question et réponse dans chaque version
  conversion: Conversion des points en thêta
  theta: Thêta
  scale: Échelle
  extreme_score: "* Aucun thêta ne correspond à ce score, qui reçoit la valeur minimale ou maximale."
  rationales: Réponses et justifications
  shuffled: "Les lettres de la banque dans ce sujet\u00a0: {letters}."
de:
  form: Testheft {form}
  page_number: Seite {page}
  go_on: Weiter auf der nächsten Seite
  stop: ENDE
  blank: Diese Seite ist absichtlich leer.
  name: Name
  candidate_id: Teilnehmernummer
  question_count: "Aufgaben: {count}"
  page_count: "Seiten: {count}"
  point_count: "Punkte: {count}"
  large_print: Großdruck
  instructions: Hinweise
  do_not_open: Öffnen Sie dieses Heft erst, wenn Sie dazu aufgefordert werden.
  refer_one: Aufgabe {number} bezieht sich auf das folgende Material.
  refer_many: Die Aufgaben {first} bis {last} beziehen sich auf das folgende Material.
  continued: (Fortsetzung)
  continues: Aufgabe {number} wird fortgesetzt.
  question_range: Aufgaben {first} bis {last}
  question_number: Aufgabe {number}
  time_allowed: "Zeit: {minutes} Min."
  wait: Noch nicht weitermachen.
  answer_prompt: "Antwort:"
  one_point: "{points} Punkt"
  many_points: "{points} Punkte"
  decimal_mark: ","
  choose_all: Wählen Sie alle zutreffenden Antworten.
  item_placeholder: Item {id}
  stimulus_placeholder: (Material {id})
  answer_sheet: Antwortbogen
  fill_bubbles: Füllen Sie den Kreis jeder Antwort ganz aus. Um eine Antwort zu ändern, radieren Sie sie vollständig aus.
  fill_squares: Füllen Sie bei Quadraten alle zutreffenden aus.
  fill_grid: Schreiben Sie im Raster ein Zeichen der Zahl in jedes Kästchen und füllen Sie darunter den passenden Kreis aus.
  fill_exponent: E steht für „mal zehn hoch“; 2E3 ist 2000.
  in_booklet: Antwort im Testheft
  answer_key: Lösungsschlüssel
  confidential: Vertraulich. Nicht für Teilnehmende.
  question: Aufgabe
  key: Lösung
  page: Seite
  item: Item
  points_column: Punkte
  unscored: ungewertet
  scored_total: "Gewertete Punkte: {count}"
  see_below: siehe unten
  across_versions: Aufgabe und Lösung in jeder Version
  conversion: Umrechnung von Punkten in Theta
  theta: Theta
  scale: Skala
  extreme_score: "* Zu dieser Punktzahl gehört kein Theta; sie erhält den kleinsten oder größten Wert."
  rationales: Lösungen und Begründungen
  shuffled: "Die Buchstaben der Aufgabenbank in diesem Heft: {letters}."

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
  wrong_costs: Where one option is to be chosen, a wrong choice costs {percent}% of the points for that answer. A blank costs nothing.
  wrong_is_free: A wrong choice costs nothing.
  some_answers_cost: Certain wrong answers have a penalty of their own.
  multiple_partial: Where several options may be chosen, each right choice earns a share of the points, and each wrong choice takes a share away, down to 0.
  multiple_whole: Where several options may be chosen, the points are for all the right ones and no other.
  choose_questions: Answer {choose} of the {count} questions.
  choose_besides_bonus: Answer {choose} of the {count} questions that are not a bonus.
  best_answers_count: If you answer more, the best count.
  least_total: The total cannot fall below {points}.
  section_rule: "{section}: {rule}"
  bonus_rule: Bonus questions count towards the total, but are not in the maximum.
  bonus_question: Bonus question.
  any_order: The answers may be in any order. Each counts once.
  exact_case: Capital and small letters count.
  exact_case_in: Capital and small letters count in {parts}.
  marking_column: Marking
  mark_wrong: "other option: {points}"
  mark_each_option: each right +{points}, each wrong −{points}, at least 0
  mark_exact_case: capitals count
  mark_any_order: any order
  mark_bonus: bonus
  rule_marking: "“Marking” gives the points for answers other than the key. Use the first that fits."
  rule_others: Any other answer earns 0. So does a blank, and a double mark where one option is to be chosen.
  rule_either: Where a key has |, any one of its answers earns the points.
  rule_several: A key of several options without | means all of them, and no other.
  rule_exact_case: Capitals count only where it says so.
  rule_any_order: "Any order: pair a question’s answers with its keys so that they earn the most. Use each key, with its marking, once."
  rule_choose: Count the best {choose} of the {count} questions. A blank question has 0, which is better than a loss.
  rule_choose_bonus: Bonus questions are not among those, and always count.
  rule_levels: "Points for each level: {levels}."
  rule_theta_points: For theta, the scale and its levels, add up the whole form without bonus questions and without any least total, and count each penalty as 0.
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
  wrong_costs: Onde se escolhe uma alternativa, uma escolha errada desconta {percent}% dos pontos dessa resposta. Deixar em branco não desconta.
  wrong_is_free: Uma escolha errada não desconta pontos.
  some_answers_cost: Certas respostas erradas têm um desconto próprio.
  multiple_partial: Onde se podem escolher várias alternativas, cada escolha certa vale uma parte dos pontos e cada errada desconta uma parte, até o mínimo de 0.
  multiple_whole: Onde se podem escolher várias alternativas, os pontos exigem todas as certas e nenhuma outra.
  choose_questions: Responda a {choose} das {count} questões.
  choose_besides_bonus: Responda a {choose} das {count} questões que não são bônus.
  best_answers_count: Se responder a mais, valem as melhores.
  least_total: O total não pode ser inferior a {points}.
  section_rule: "{section}: {rule}"
  bonus_rule: As questões bônus contam para o total, mas não entram na pontuação máxima.
  bonus_question: Questão bônus.
  any_order: As respostas podem estar em qualquer ordem. Cada uma conta uma vez.
  exact_case: Maiúsculas e minúsculas contam.
  exact_case_in: Maiúsculas e minúsculas contam em {parts}.
  marking_column: Correção
  mark_wrong: "outra alternativa: {points}"
  mark_each_option: cada certa +{points}, cada errada −{points}, no mínimo 0
  mark_exact_case: maiúsculas contam
  mark_any_order: qualquer ordem
  mark_bonus: bônus
  rule_marking: "“Correção” dá os pontos de outras respostas. Use a primeira que se aplicar."
  rule_others: Qualquer outra resposta vale 0, assim como a resposta em branco e a marcação dupla onde se escolhe uma alternativa.
  rule_either: Onde o gabarito tem |, qualquer uma das respostas vale os pontos.
  rule_several: Um gabarito com várias alternativas sem | exige todas elas, e nenhuma outra.
  rule_exact_case: As maiúsculas só contam onde indicado.
  rule_any_order: "Qualquer ordem: associe as respostas da questão às do gabarito de modo a render mais pontos. Use cada uma, com sua correção, uma vez."
  rule_choose: Das {count} questões, conte {choose}, pela maior pontuação. Uma questão em branco tem 0, o que é melhor que um desconto.
  rule_choose_bonus: As questões bônus ficam fora dessa escolha e sempre contam.
  rule_levels: "Pontos para cada nível: {levels}."
  rule_theta_points: Para teta, a escala e seus níveis, some todo o caderno sem as questões bônus e sem total mínimo, e conte cada desconto como 0.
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
  wrong_costs: "Donde se elige una opción, una elección incorrecta resta el {percent}\u00a0% de los puntos de esa respuesta. Dejarla en blanco no resta."
  wrong_is_free: Una elección incorrecta no resta puntos.
  some_answers_cost: Ciertas respuestas incorrectas tienen su propia penalización.
  multiple_partial: Donde se pueden elegir varias opciones, cada acierto suma una parte de los puntos y cada error resta una parte, hasta un mínimo de 0.
  multiple_whole: Donde se pueden elegir varias opciones, los puntos exigen todas las correctas y ninguna otra.
  choose_questions: Responda {choose} de las {count} preguntas.
  choose_besides_bonus: Responda {choose} de las {count} preguntas que no son extra.
  best_answers_count: Si responde más, cuentan las mejores.
  least_total: El total no puede ser inferior a {points}.
  section_rule: "{section}: {rule}"
  bonus_rule: Las preguntas extra cuentan para el total, pero no para la puntuación máxima.
  bonus_question: Pregunta extra.
  any_order: Las respuestas pueden ir en cualquier orden. Cada una cuenta una vez.
  exact_case: Se distinguen mayúsculas y minúsculas.
  exact_case_in: Se distinguen mayúsculas y minúsculas en {parts}.
  marking_column: Corrección
  mark_wrong: "otra opción: {points}"
  mark_each_option: cada acierto +{points}, cada error −{points}, mínimo 0
  mark_exact_case: cuentan las mayúsculas
  mark_any_order: cualquier orden
  mark_bonus: extra
  rule_marking: «Corrección» da los puntos de las respuestas distintas de la clave. Use la primera que corresponda.
  rule_others: Cualquier otra respuesta vale 0, igual que una en blanco o una marca doble donde se elige una opción.
  rule_either: Donde la clave tiene |, cualquiera de sus respuestas obtiene los puntos.
  rule_several: Una clave con varias opciones sin | exige todas ellas, y ninguna otra.
  rule_exact_case: Las mayúsculas solo cuentan donde se indica.
  rule_any_order: "Cualquier orden: empareje las respuestas de la pregunta con sus claves de modo que sumen más. Use cada clave, con su corrección, una vez."
  rule_choose: De las {count} preguntas, cuente {choose}, por mayor puntuación. Una en blanco tiene 0, que es mejor que una pérdida.
  rule_choose_bonus: Las preguntas extra quedan fuera de esa elección y siempre cuentan.
  rule_levels: "Puntos para cada nivel: {levels}."
  rule_theta_points: Para theta, la escala y sus niveles, sume toda la forma sin las preguntas extra y sin total mínimo, y cuente cada penalización como 0.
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
  wrong_costs: "Là où une seule option est à choisir, un mauvais choix retire {percent}\u00a0% des points de cette réponse. Une absence de réponse ne retire rien."
  wrong_is_free: Un mauvais choix ne retire aucun point.
  some_answers_cost: Certaines mauvaises réponses ont leur propre pénalité.
  multiple_partial: Là où plusieurs options sont possibles, chaque bon choix rapporte une part des points et chaque mauvais choix en retire une, sans descendre sous 0.
  multiple_whole: Là où plusieurs options sont possibles, les points exigent toutes les bonnes et aucune autre.
  choose_questions: Répondez à {choose} des {count} questions.
  choose_besides_bonus: Répondez à {choose} des {count} questions hors bonus.
  best_answers_count: Si vous en traitez plus, les meilleures comptent.
  least_total: Le total ne peut pas être inférieur à {points}.
  section_rule: "{section}\u00a0: {rule}"
  bonus_rule: Les questions bonus comptent dans le total, mais pas dans le maximum.
  bonus_question: Question bonus.
  any_order: L’ordre des réponses est libre. Chacune compte une fois.
  exact_case: Les majuscules et les minuscules comptent.
  exact_case_in: Les majuscules et les minuscules comptent en {parts}.
  marking_column: Barème
  mark_wrong: "autre option\u00a0: {points}"
  mark_each_option: par bonne +{points}, par mauvaise −{points}, au moins 0
  mark_exact_case: casse exacte
  mark_any_order: ordre libre
  mark_bonus: bonus
  rule_marking: "«\u00a0Barème\u00a0» donne les points des autres réponses. Appliquez le premier cas qui convient."
  rule_others: Toute autre réponse vaut 0, comme une absence de réponse ou un double choix là où une seule option est à choisir.
  rule_either: Quand le corrigé contient |, chacune de ses réponses rapporte les points.
  rule_several: Un corrigé à plusieurs options sans | les exige toutes, et aucune autre.
  rule_exact_case: La casse ne compte que là où c’est indiqué.
  rule_any_order: "Ordre libre\u00a0: associez les réponses à celles du corrigé de la façon la plus favorable. Chacune sert une fois, avec son barème."
  rule_choose: Sur les {count} questions, comptez-en {choose}, en partant de la meilleure. Une question sans réponse vaut 0, ce qui est mieux qu’une perte.
  rule_choose_bonus: Les questions bonus sont hors de ce choix et comptent toujours.
  rule_levels: "Points pour chaque niveau\u00a0: {levels}."
  rule_theta_points: Pour thêta, l’échelle et ses niveaux, additionnez tout le sujet sans les questions bonus ni total minimal, et comptez chaque pénalité pour 0.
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
  wrong_costs: "Wo eine Antwort zu wählen ist, kostet eine falsche Wahl {percent}\u00a0% der Punkte dafür. Auslassen kostet nichts."
  wrong_is_free: Eine falsche Wahl kostet nichts.
  some_answers_cost: Für bestimmte falsche Antworten gibt es einen eigenen Abzug.
  multiple_partial: Wo mehrere Antworten möglich sind, bringt jede richtige einen Teil der Punkte, und jede falsche kostet einen Teil, bis hinab zu 0.
  multiple_whole: Wo mehrere Antworten möglich sind, gibt es die Punkte für alle richtigen ohne eine falsche.
  choose_questions: Bearbeiten Sie {choose} der {count} Aufgaben.
  choose_besides_bonus: Bearbeiten Sie {choose} der {count} Aufgaben, die kein Bonus sind.
  best_answers_count: Bearbeiten Sie mehr, zählen die besten.
  least_total: Die Summe kann nicht unter {points} fallen.
  section_rule: "{section}: {rule}"
  bonus_rule: Bonusaufgaben zählen zur Summe, aber nicht zur Höchstpunktzahl.
  bonus_question: Bonusaufgabe.
  any_order: Die Reihenfolge der Antworten ist beliebig. Jede zählt einmal.
  exact_case: Groß- und Kleinschreibung zählt.
  exact_case_in: Groß- und Kleinschreibung zählt bei {parts}.
  marking_column: Bewertung
  mark_wrong: "andere Wahl: {points}"
  mark_each_option: je richtige +{points}, je falsche −{points}, mindestens 0
  mark_exact_case: Großschreibung zählt
  mark_any_order: Reihenfolge beliebig
  mark_bonus: Bonus
  rule_marking: „Bewertung“ nennt die Punkte für andere Antworten als die Lösung. Es gilt die erste passende Angabe.
  rule_others: Jede andere Antwort ergibt 0, ebenso keine Antwort und eine Mehrfachmarkierung, wo eine Antwort zu wählen ist.
  rule_either: Steht | in der Lösung, bringt jede einzelne ihrer Antworten die Punkte.
  rule_several: Eine Lösung aus mehreren Antworten ohne | verlangt sie alle und keine weitere.
  rule_exact_case: Großschreibung zählt nur, wo es angegeben ist.
  rule_any_order: "Reihenfolge beliebig: Ordnen Sie die Antworten den Lösungen so zu, dass sie die meisten Punkte ergeben. Jede Lösung gilt mit ihrer Bewertung einmal."
  rule_choose: Werten Sie {choose} der {count} Aufgaben, beginnend mit der besten. Eine ausgelassene hat 0, was besser ist als ein Abzug.
  rule_choose_bonus: Bonusaufgaben gehören nicht dazu und zählen immer.
  rule_levels: "Punkte für jede Stufe: {levels}."
  rule_theta_points: Für Theta, die Skala und ihre Stufen zählen Sie alle Punkte ohne Bonusaufgaben und ohne Mindestsumme, und jeden Abzug als 0.

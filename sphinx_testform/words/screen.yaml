en:
  form: Form {form}
  name: Name
  instructions: Instructions
  questions: Questions
  total: Total
  one_point: "{points} point"
  many_points: "{points} points"
  decimal_mark: "."
  time_limit: Time limit
  minutes: "{minutes} min"
  no_time_limit: "None"
  may_go_back: You can go back, change answers and flag questions until you submit the test.
  may_not_go_back: You cannot go back to a question once you leave it.
  clock_runs: The clock starts when you start the test, and does not stop if you close this page.
  start: Start the test
  needs_script: This test needs JavaScript. Switch it on, then load the page again.
  directions: Directions
  question_count: "Questions: {count}"
  by_section: By section
  may_go_back_in_section: You can go back, change answers and flag questions until their section ends.
  section_clock_runs: The clock starts when you start this section, and does not stop if you close this page.
  section_stops: Once you end this section, you cannot come back to it, or to any before it.
  start_section: Start this section
  back_to_questions: Back to the questions
  end_section: End this section
  end_sections: End these sections
  end_warning: You cannot come back to these questions.
  section_time_left: Left in section
  section_time_up: Time is up for “{section}”.
  question_of: Question {number} of {total}
  question_number: Question {number}
  passage_for_many: For questions {first} to {last}
  passage_for_one: For question {number}
  choose_one: Choose one answer.
  choose_all: Choose all answers that apply.
  your_answer: Your answer
  your_number: Your answer, as a number
  not_a_number: “{typed}” is not a number. Write a whole number, a decimal or a fraction, with no unit.
  gap: Gap ({label})
  gap_options: Options for {gaps}
  match_options: Options
  match_each: Choose an option for each row.
  clear: Clear answer
  clear_choices: Clear choices
  no_item_text: Item {id} has no text in the bank.
  no_passage_text: Stimulus {id} has no text in the bank.
  picture: Picture
  reference: Reference
  reference_note: You can open “{reference}”, at the top, at any time.
  enlarge_page: Open this page at full size
  page_as_text: This page as text
  back: Back
  next: Next
  flag: Flag
  review: Review
  progress: "{answered} of {total} answered"
  time_left: Time left
  time_warning: "Time left: {minutes} min"
  review_title: Review your answers
  answered: Answered
  partly_answered: Partly answered
  unanswered: Not answered
  flagged: Flagged
  submit: Submit the test
  submit_warning: After you submit, you cannot change your answers.
  skip_warning: You have not answered this question, and you cannot come back to it.
  skip_part_warning: You have not answered all of this question, and you cannot come back to it.
  skip: Leave it blank
  cancel: Cancel
  close: Close
  finished: You have finished
  time_up: Time is up
  download_needed: Download your answers, and hand the file in.
  download: Download answers
  sending: Sending your answers…
  sent: Your answers have been received.
  not_sent: Your answers could not be sent. Try again, or download them and hand the file in.
  send_again: Try again
  not_saving: This browser cannot save your answers. Do not close or reload this page.
  saved_title: There are saved answers on this computer
  saved_same: Continue only if this test is yours.
  saved_changed: The test has changed since they were saved, so it cannot be continued.
  started: Started
  resume: Continue this test
  new_test: Start a new test
  discard_warning: The saved answers have not been handed in, and will be deleted.
  discard: Delete them
  score: "{score} of {total} correct"
  score_points: "Points: {score} of {total}"
  written_not_marked: Written answers, and questions with no key, are not counted here.
  results: Results
  see_answers: Choose a question to see its answer.
  correct: Correct
  partly_correct: Partly correct
  incorrect: Incorrect
  not_scored: Not scored
  not_counted: Not counted
  others_count: This question is not in your total, as only your best in this section count.
  level_reached: "Level: {level}"
  no_level: No level reached
  correct_answer: "Answer: {key}"
  open_full: Open the test in its own window
  all_forms: All {count} forms
  preview_note: Preview. Each question is on its printed page; lines and passages may break elsewhere in print.

pt:
  form: Caderno {form}
  name: Nome
  instructions: Instruções
  questions: Questões
  total: Total
  one_point: "{points} ponto"
  many_points: "{points} pontos"
  time_limit: Tempo de prova
  minutes: "{minutes} min"
  no_time_limit: Sem limite
  may_go_back: Você pode voltar, alterar respostas e marcar questões até entregar a prova.
  may_not_go_back: Não é possível voltar a uma questão depois de avançar.
  clock_runs: O tempo começa a contar ao iniciar e não para se você fechar esta página.
  start: Iniciar a prova
  needs_script: Esta prova precisa de JavaScript. Ative-o e recarregue a página.
  directions: Instruções
  question_count: "Questões: {count}"
  by_section: Por seção
  may_go_back_in_section: Você pode voltar, alterar respostas e marcar questões até o fim da seção a que pertencem.
  section_clock_runs: O tempo começa a contar ao iniciar esta seção e não para se você fechar esta página.
  section_stops: Depois de encerrar esta seção, não será possível voltar a ela nem às anteriores.
  start_section: Iniciar esta seção
  back_to_questions: Voltar às questões
  end_section: Encerrar esta seção
  end_sections: Encerrar estas seções
  end_warning: Não será possível voltar a estas questões.
  section_time_left: Resta na seção
  section_time_up: O tempo de “{section}” acabou.
  question_of: Questão {number} de {total}
  question_number: Questão {number}
  passage_for_many: Para as questões de {first} a {last}
  passage_for_one: Para a questão {number}
  choose_one: Escolha uma resposta.
  choose_all: Escolha todas as respostas corretas.
  your_answer: Sua resposta
  your_number: Sua resposta, em número
  not_a_number: “{typed}” não é um número. Escreva um inteiro, um decimal ou uma fração, sem unidade.
  gap: Lacuna ({label})
  gap_options: Alternativas para {gaps}
  match_options: Alternativas
  match_each: Escolha uma alternativa para cada linha.
  clear: Limpar resposta
  clear_choices: Limpar escolhas
  no_item_text: O item {id} não tem texto no banco.
  no_passage_text: O texto-base {id} não está no banco.
  picture: Imagem
  reference: Consulta
  reference_note: Você pode abrir “{reference}”, no alto, a qualquer momento.
  enlarge_page: Abrir esta página em tamanho real
  page_as_text: Esta página em texto
  back: Voltar
  next: Avançar
  flag: Marcar
  review: Revisar
  progress: "{answered} de {total} respondidas"
  time_left: Tempo restante
  time_warning: "Tempo restante: {minutes} min"
  review_title: Revise suas respostas
  answered: Respondida
  partly_answered: Incompleta
  unanswered: Em branco
  flagged: Marcada
  submit: Entregar a prova
  submit_warning: Depois de entregar, não será possível alterar as respostas.
  skip_warning: Você não respondeu a esta questão e não poderá voltar a ela.
  skip_part_warning: Você não respondeu a toda a questão e não poderá voltar a ela.
  skip: Deixar em branco
  cancel: Cancelar
  close: Fechar
  finished: Você terminou a prova
  time_up: O tempo acabou
  download_needed: Baixe suas respostas e entregue o arquivo.
  download: Baixar respostas
  sending: Enviando suas respostas…
  sent: Suas respostas foram recebidas.
  not_sent: Não foi possível enviar suas respostas. Tente de novo, ou baixe-as e entregue o arquivo.
  send_again: Tentar de novo
  not_saving: Este navegador não consegue salvar suas respostas. Não feche nem recarregue a página.
  saved_title: Há respostas salvas neste computador
  saved_same: Continue somente se esta prova for sua.
  saved_changed: A prova mudou desde que foram salvas e não pode ser retomada.
  started: Início
  resume: Continuar esta prova
  new_test: Iniciar nova prova
  discard_warning: As respostas salvas não foram entregues e serão apagadas.
  discard: Apagar
  score: "Acertos: {score} de {total}"
  score_points: "Pontos: {score} de {total}"
  written_not_marked: Respostas dissertativas e questões sem gabarito não são contadas aqui.
  results: Resultado
  see_answers: Escolha uma questão para ver a resposta.
  correct: Correta
  partly_correct: Parcialmente correta
  incorrect: Incorreta
  not_scored: Sem correção
  not_counted: Não contada
  others_count: Esta questão não entra no total, pois só valem as melhores desta seção.
  level_reached: "Nível: {level}"
  no_level: Nenhum nível atingido
  correct_answer: "Resposta: {key}"
  open_full: Abrir a prova em outra janela
  all_forms: Todos os {count} cadernos
  preview_note: Prévia. Cada questão está na página em que será impressa; linhas e textos podem quebrar em outro ponto.

es:
  form: Forma {form}
  name: Nombre
  instructions: Instrucciones
  questions: Preguntas
  total: Total
  one_point: "{points} punto"
  many_points: "{points} puntos"
  time_limit: Tiempo disponible
  minutes: "{minutes} min"
  no_time_limit: Sin límite
  may_go_back: Puede volver atrás, cambiar respuestas y marcar preguntas hasta que entregue la prueba.
  may_not_go_back: No podrá volver a una pregunta después de avanzar.
  clock_runs: El tiempo empieza a contar al comenzar y no se detiene si cierra esta página.
  start: Comenzar la prueba
  needs_script: Esta prueba necesita JavaScript. Actívelo y vuelva a cargar la página.
  directions: Instrucciones
  question_count: "Preguntas: {count}"
  by_section: Por sección
  may_go_back_in_section: Puede volver atrás, cambiar respuestas y marcar preguntas hasta que termine su sección.
  section_clock_runs: El tiempo empieza a contar al comenzar esta sección y no se detiene si cierra esta página.
  section_stops: Una vez terminada esta sección, no podrá volver a ella ni a las anteriores.
  start_section: Comenzar esta sección
  back_to_questions: Volver a las preguntas
  end_section: Terminar esta sección
  end_sections: Terminar estas secciones
  end_warning: No podrá volver a estas preguntas.
  section_time_left: Queda en la sección
  section_time_up: Se acabó el tiempo de «{section}».
  question_of: Pregunta {number} de {total}
  question_number: Pregunta {number}
  passage_for_many: Para las preguntas {first} a {last}
  passage_for_one: Para la pregunta {number}
  choose_one: Elija una respuesta.
  choose_all: Elija todas las respuestas correctas.
  your_answer: Su respuesta
  your_number: Su respuesta, en número
  not_a_number: «{typed}» no es un número. Escriba un entero, un decimal o una fracción, sin unidad.
  gap: Hueco ({label})
  gap_options: Opciones para {gaps}
  match_options: Opciones
  match_each: Elija una opción para cada fila.
  clear: Borrar respuesta
  clear_choices: Borrar opciones elegidas
  no_item_text: El ítem {id} no tiene texto en el banco.
  no_passage_text: El estímulo {id} no tiene texto en el banco.
  picture: Imagen
  reference: Consulta
  reference_note: Puede abrir «{reference}», arriba, en cualquier momento.
  enlarge_page: Abrir esta página a tamaño completo
  page_as_text: Esta página como texto
  back: Atrás
  next: Siguiente
  flag: Marcar
  review: Revisar
  progress: "{answered} de {total} respondidas"
  time_left: Tiempo restante
  time_warning: "Tiempo restante: {minutes} min"
  review_title: Revise sus respuestas
  answered: Respondida
  partly_answered: Incompleta
  unanswered: Sin responder
  flagged: Marcada
  submit: Entregar la prueba
  submit_warning: Después de entregar no podrá cambiar sus respuestas.
  skip_warning: No ha respondido a esta pregunta y no podrá volver a ella.
  skip_part_warning: No ha respondido a toda la pregunta y no podrá volver a ella.
  skip: Dejar en blanco
  cancel: Cancelar
  close: Cerrar
  finished: Ha terminado la prueba
  time_up: Se acabó el tiempo
  download_needed: Descargue sus respuestas y entregue el archivo.
  download: Descargar respuestas
  sending: Enviando sus respuestas…
  sent: Se han recibido sus respuestas.
  not_sent: No se pudieron enviar sus respuestas. Inténtelo de nuevo, o descárguelas y entregue el archivo.
  send_again: Reintentar
  not_saving: Este navegador no puede guardar sus respuestas. No cierre ni recargue la página.
  saved_title: Hay respuestas guardadas en este equipo
  saved_same: Continúe solo si esta prueba es suya.
  saved_changed: La prueba ha cambiado desde que se guardaron y no se puede continuar.
  started: Inicio
  resume: Continuar esta prueba
  new_test: Comenzar otra prueba
  discard_warning: Las respuestas guardadas no se han entregado y se borrarán.
  discard: Borrarlas
  score: "Aciertos: {score} de {total}"
  score_points: "Puntos: {score} de {total}"
  written_not_marked: Aquí no se cuentan las respuestas redactadas ni las preguntas sin clave.
  results: Resultados
  see_answers: Elija una pregunta para ver su respuesta.
  correct: Correcta
  partly_correct: Parcialmente correcta
  incorrect: Incorrecta
  not_scored: Sin puntuar
  not_counted: No cuenta
  others_count: Esta pregunta no entra en el total, pues solo cuentan las mejores de esta sección.
  level_reached: "Nivel: {level}"
  no_level: Ningún nivel alcanzado
  correct_answer: "Respuesta: {key}"
  open_full: Abrir la prueba en otra ventana
  all_forms: Las {count} formas
  preview_note: Vista previa. Cada pregunta está en su página impresa; las líneas y los textos pueden cortarse en otro punto.

fr:
  form: Version {form}
  name: Nom
  instructions: Consignes
  questions: Questions
  total: Total
  one_point: "{points} point"
  many_points: "{points} points"
  time_limit: Durée
  minutes: "{minutes} min"
  no_time_limit: Illimitée
  may_go_back: Vous pouvez revenir en arrière, modifier vos réponses et marquer des questions jusqu’à la remise du test.
  may_not_go_back: Vous ne pourrez pas revenir à une question après l’avoir quittée.
  clock_runs: Le chronomètre démarre au début du test et ne s’arrête pas si vous fermez cette page.
  start: Commencer le test
  needs_script: Ce test nécessite JavaScript. Activez-le, puis rechargez la page.
  directions: Consignes
  question_count: "Questions : {count}"
  by_section: Par section
  may_go_back_in_section: Vous pouvez revenir en arrière, modifier vos réponses et marquer des questions jusqu’à la fin de leur section.
  section_clock_runs: Le chronomètre démarre au début de cette section et ne s’arrête pas si vous fermez cette page.
  section_stops: Une fois cette section terminée, vous ne pourrez revenir ni à celle-ci ni aux précédentes.
  start_section: Commencer cette section
  back_to_questions: Retour aux questions
  end_section: Terminer cette section
  end_sections: Terminer ces sections
  end_warning: Vous ne pourrez pas revenir à ces questions.
  section_time_left: Reste pour la section
  section_time_up: Le temps est écoulé pour « {section} ».
  question_of: Question {number} sur {total}
  question_number: Question {number}
  passage_for_many: Pour les questions {first} à {last}
  passage_for_one: Pour la question {number}
  choose_one: Choisissez une réponse.
  choose_all: Choisissez toutes les bonnes réponses.
  your_answer: Votre réponse
  your_number: Votre réponse, sous forme de nombre
  not_a_number: « {typed} » n’est pas un nombre. Écrivez un entier, un décimal ou une fraction, sans unité.
  gap: Trou ({label})
  gap_options: Choix pour {gaps}
  match_options: Choix
  match_each: Faites un choix pour chaque ligne.
  clear: Effacer la réponse
  clear_choices: Effacer les choix
  no_item_text: L’item {id} n’a pas de texte dans la banque.
  no_passage_text: Le support {id} n’a pas de texte dans la banque.
  picture: Image
  reference: Annexes
  reference_note: Vous pouvez ouvrir « {reference} », en haut, à tout moment.
  enlarge_page: Ouvrir cette page en grand
  page_as_text: Cette page en texte
  back: Précédent
  next: Suivant
  flag: Marquer
  review: Vérifier
  progress: "Réponses : {answered} sur {total}"
  time_left: Temps restant
  time_warning: "Temps restant : {minutes} min"
  review_title: Vérifiez vos réponses
  answered: Répondue
  partly_answered: Incomplète
  unanswered: Sans réponse
  flagged: Marquée
  submit: Remettre le test
  submit_warning: Après la remise, vous ne pourrez plus modifier vos réponses.
  skip_warning: Vous n’avez pas répondu à cette question et vous ne pourrez pas y revenir.
  skip_part_warning: Vous n’avez pas répondu à toute la question et vous ne pourrez pas y revenir.
  skip: Laisser sans réponse
  cancel: Annuler
  close: Fermer
  finished: Vous avez terminé
  time_up: Le temps est écoulé
  download_needed: Téléchargez vos réponses et remettez le fichier.
  download: Télécharger les réponses
  sending: Envoi de vos réponses…
  sent: Vos réponses ont bien été reçues.
  not_sent: Vos réponses n’ont pas pu être envoyées. Réessayez, ou téléchargez-les et remettez le fichier.
  send_again: Réessayer
  not_saving: Ce navigateur ne peut pas enregistrer vos réponses. Ne fermez pas cette page et ne la rechargez pas.
  saved_title: Des réponses sont enregistrées sur cet ordinateur
  saved_same: Ne continuez que si ce test est le vôtre.
  saved_changed: Le test a changé depuis leur enregistrement et ne peut pas être repris.
  started: Début
  resume: Reprendre ce test
  new_test: Commencer un nouveau test
  discard_warning: Les réponses enregistrées n’ont pas été remises et seront supprimées.
  discard: Les supprimer
  score: "Bonnes réponses : {score} sur {total}"
  score_points: "Points : {score} sur {total}"
  written_not_marked: Les réponses rédigées et les questions sans corrigé ne sont pas comptées ici.
  results: Résultats
  see_answers: Choisissez une question pour voir sa réponse.
  correct: Correct
  partly_correct: En partie correct
  incorrect: Incorrect
  not_scored: Non notée
  not_counted: Non comptée
  others_count: "Cette question n’entre pas dans le total\u00a0: seules les meilleures de cette partie comptent."
  level_reached: "Niveau\u00a0: {level}"
  no_level: Aucun niveau atteint
  correct_answer: "Réponse : {key}"
  open_full: Ouvrir le test dans une autre fenêtre
  all_forms: Les {count} versions
  preview_note: Aperçu. Chaque question figure sur sa page imprimée ; les lignes et les textes peuvent être coupés ailleurs.

de:
  form: Testform {form}
  name: Name
  instructions: Hinweise
  questions: Aufgaben
  total: Insgesamt
  one_point: "{points} Punkt"
  many_points: "{points} Punkte"
  time_limit: Bearbeitungszeit
  minutes: "{minutes} Min."
  no_time_limit: Unbegrenzt
  may_go_back: Bis zur Abgabe können Sie zurückgehen, Antworten ändern und Aufgaben markieren.
  may_not_go_back: Sie können nicht zu einer Aufgabe zurückkehren, die Sie verlassen haben.
  clock_runs: Die Zeit läuft ab dem Start und hält nicht an, wenn Sie diese Seite schließen.
  start: Test starten
  needs_script: Dieser Test benötigt JavaScript. Schalten Sie es ein und laden Sie die Seite neu.
  directions: Anweisungen
  question_count: "Aufgaben: {count}"
  by_section: Je Abschnitt
  may_go_back_in_section: Bis zum Ende eines Abschnitts können Sie darin zurückgehen, Antworten ändern und Aufgaben markieren.
  section_clock_runs: Die Zeit läuft ab dem Start dieses Abschnitts und hält nicht an, wenn Sie diese Seite schließen.
  section_stops: Wenn Sie diesen Abschnitt beenden, können Sie weder zu ihm noch zu einem früheren zurückkehren.
  start_section: Abschnitt starten
  back_to_questions: Zurück zu den Aufgaben
  end_section: Abschnitt beenden
  end_sections: Abschnitte beenden
  end_warning: Sie können nicht zu diesen Aufgaben zurückkehren.
  section_time_left: Rest im Abschnitt
  section_time_up: Die Zeit für „{section}“ ist abgelaufen.
  question_of: Aufgabe {number} von {total}
  question_number: Aufgabe {number}
  passage_for_many: Zu den Aufgaben {first} bis {last}
  passage_for_one: Zu Aufgabe {number}
  choose_one: Wählen Sie eine Antwort.
  choose_all: Wählen Sie alle zutreffenden Antworten.
  your_answer: Ihre Antwort
  your_number: Ihre Antwort als Zahl
  not_a_number: „{typed}“ ist keine Zahl. Schreiben Sie eine ganze Zahl, eine Dezimalzahl oder einen Bruch, ohne Einheit.
  gap: Lücke ({label})
  gap_options: Auswahl für {gaps}
  match_options: Auswahl
  match_each: Wählen Sie für jede Zeile eine Antwort.
  clear: Antwort löschen
  clear_choices: Auswahl löschen
  no_item_text: Item {id} hat keinen Text in der Itembank.
  no_passage_text: Stimulus {id} hat keinen Text in der Itembank.
  picture: Bild
  reference: Hilfsmittel
  reference_note: „{reference}“ können Sie oben jederzeit öffnen.
  enlarge_page: Diese Seite in voller Größe öffnen
  page_as_text: Diese Seite als Text
  back: Zurück
  next: Weiter
  flag: Markieren
  review: Übersicht
  progress: "{answered} von {total} beantwortet"
  time_left: Restzeit
  time_warning: "Restzeit: {minutes} Min."
  review_title: Antworten prüfen
  answered: Beantwortet
  partly_answered: Teilweise beantwortet
  unanswered: Offen
  flagged: Markiert
  submit: Test abgeben
  submit_warning: Nach der Abgabe können Sie Ihre Antworten nicht mehr ändern.
  skip_warning: Sie haben diese Aufgabe nicht beantwortet und können nicht zu ihr zurückkehren.
  skip_part_warning: Sie haben diese Aufgabe nicht vollständig beantwortet und können nicht zu ihr zurückkehren.
  skip: Ohne Antwort weiter
  cancel: Abbrechen
  close: Schließen
  finished: Der Test ist beendet
  time_up: Die Zeit ist abgelaufen
  download_needed: Laden Sie Ihre Antworten herunter und geben Sie die Datei ab.
  download: Antworten herunterladen
  sending: Ihre Antworten werden gesendet …
  sent: Ihre Antworten sind eingegangen.
  not_sent: Ihre Antworten konnten nicht gesendet werden. Versuchen Sie es erneut, oder laden Sie sie herunter und geben Sie die Datei ab.
  send_again: Erneut senden
  not_saving: Dieser Browser kann Ihre Antworten nicht speichern. Schließen Sie die Seite nicht und laden Sie sie nicht neu.
  saved_title: Auf diesem Computer sind Antworten gespeichert
  saved_same: Fahren Sie nur fort, wenn dies Ihr Test ist.
  saved_changed: Der Test wurde seitdem geändert und kann nicht fortgesetzt werden.
  started: Begonnen
  resume: Diesen Test fortsetzen
  new_test: Neuen Test starten
  discard_warning: Die gespeicherten Antworten wurden nicht abgegeben und werden gelöscht.
  discard: Löschen
  score: "{score} von {total} richtig"
  score_points: "Punkte: {score} von {total}"
  written_not_marked: Freie Antworten und Aufgaben ohne Lösung werden hier nicht gezählt.
  results: Ergebnis
  see_answers: Wählen Sie eine Aufgabe, um die Lösung zu sehen.
  correct: Richtig
  partly_correct: Teilweise richtig
  incorrect: Falsch
  not_scored: Nicht bewertet
  not_counted: Nicht gezählt
  others_count: Diese Aufgabe zählt nicht zur Summe, da nur die besten dieses Teils zählen.
  level_reached: "Stufe: {level}"
  no_level: Keine Stufe erreicht
  correct_answer: "Lösung: {key}"
  open_full: Test in eigenem Fenster öffnen
  all_forms: Alle {count} Testformen
  preview_note: Vorschau. Jede Aufgabe steht auf ihrer Druckseite; Zeilen und Texte können im Druck anders umbrechen.

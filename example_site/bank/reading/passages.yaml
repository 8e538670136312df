# Model-written passages. The people and places in the stories and the letter are fictional.
# The play retells a traditional folk tale.

- id: R1
  genre: story
  purpose: literary
  words: 356
  text: |
    ## The Last Ferry

    Nell had counted the crossings all summer. By the last Saturday in August she had made two
    hundred and six, every one of them beside her grandfather in the wheelhouse of the *Marigold*.
    On Monday the new bridge would open, and nobody would need a ferry again.

    “It’s an ugly bridge,” she said.

    Grandpa glanced upriver, where the white towers stood with the evening sun on them. “It’s a
    handsome bridge,” he said, “and you know it.”

    Nell did know it. That made things worse. She went down to the deck to collect the fares, and
    she dropped each coin into the tin harder than she needed to.

    There were only three passengers. One was Mrs. Abara, the nurse, who crossed every night to
    work at the hospital. She was watching the towers too.

    “I suppose you’re glad,” said Nell.

    “Last winter the river froze for nine days,” Mrs. Abara said. “I had patients on that side, and
    I stood on this side and looked at their windows. So yes, I am glad.” She pressed her coin into
    Nell’s palm and held it there a moment. “But these are the only twelve minutes of my day when
    no one can ask me to hurry. I don’t know where I will find them now.”

    Nell laid the coin in the tin without a sound. It had not occurred to her that a person could
    be glad and sorry about the very same thing.

    When she climbed back to the wheelhouse, Grandpa stepped away from the wheel. He had never done
    that before, not once in two hundred and six crossings.

    “Keep her nose on the church steeple,” he said. “The current will try to talk you out of it.”

    The wood was warm where his hands had been. Nell felt the river lean against the boat, and she
    leaned back. Halfway over, she reached for the lever and eased the engine down until it was
    barely murmuring.

    Grandpa raised an eyebrow. “We’ll be late.”

    “Only a little,” said Nell. Below them, Mrs. Abara had closed her eyes and turned her face to
    the breeze.

- id: R2
  genre: article
  purpose: informational
  words: 328
  text: |
    ## The Frog That Freezes

    When winter comes to the northern forests, many animals leave or dig deep. The wood frog does
    neither. It wriggles under a few inches of fallen leaves, tucks in its legs, and freezes.

    For most animals, freezing is deadly. Ice draws water out of the body’s cells until they
    shrivel, and sharp crystals can tear them apart. Yet a wood frog can survive with nearly two
    thirds of the water in its body turned to ice. It stops breathing. Its heart stops beating. If
    you picked one up, it would feel as hard as a stone.

    **A sweet defense.** The frog’s secret is sugar. As soon as ice begins to form on its skin, its
    liver starts to pour out a sugar called glucose. The heart, which is still beating, pumps the
    glucose through the body, and the cells soak it up. The thick syrup holds water inside the
    cells and keeps it liquid. Ice fills the spaces around the cells, but the cells themselves are
    spared.

    **First to the pond.** In early spring the frog thaws. Its heart starts again, then its
    breathing, and in about a day it can hop. Because it spent the winter so near the surface, it
    feels the warmth early. Frogs that wintered at the bottom of a lake are still dormant, lying
    motionless under the ice, while wood frogs are already laying eggs in pools of melted snow. The
    head start matters. These pools have no fish to eat the eggs, but they dry up in summer, and
    the tadpoles must grow legs before the water is gone.

    **Lessons for doctors.** A human heart that is donated for a transplant can be kept on ice for
    only a few hours. Some scientists hope that the wood frog will show them how to store organs
    for much longer. If they succeed, patients may one day owe their lives to an animal small
    enough to sit in a spoon.

- id: R3
  genre: poem
  purpose: literary
  words: 153
  text: |
    ## Power Cut

    The storm reached in at ten past eight\
    and pinched out every light.\
    The fridge gave up its humming song.\
    The screens all said good night.

    We stood like strangers in the hall,\
    not knowing what to do,\
    till Mom dug out a candle stub\
    and Dad found one or two.

    We ate the ice cream (someone must)\
    with four spoons, on the floor,\
    and Dad told how he met our mom,\
    which we’d not heard before.

    My brother made a shadow wolf\
    that prowled across the wall.\
    The house drew close around the flame\
    and wore it like a shawl.

    At ten, the lamps all blinked awake.\
    The fridge began to croon.\
    We squinted at each other. Then\
    my brother said, “So soon?”

    And no one moved, and no one spoke,\
    till Mom, without a sound,\
    got up and walked from switch to switch\
    and brought the dark back round.

- id: R4
  genre: instructions
  purpose: informational
  words: 303
  text: |
    ## Make a Rain Gauge

    A weather report tells you how much rain fell at the nearest weather station, but that may be
    miles away. A summer shower can drench one street and leave the next one dry. To learn what
    fell on your own doorstep, you need a gauge.

    You will need a clear plastic bottle with straight sides, scissors, a handful of pebbles, tape,
    a ruler and a waterproof marker.

    1. Ask an adult to cut off the top third of the bottle. Keep both pieces.
    2. Put the pebbles in the bottom piece, so that the wind cannot topple it.
    3. Pour in water until it covers the pebbles. Mark the water level and label it 0. The bottom
       of a bottle is bumpy, and the water gives you a flat place to measure from.
    4. Remove the cap. Turn the top piece upside down and tape it into the bottom piece, like a
       funnel. It guides the rain in, and it slows the escape of water into the air on warm days.
    5. Stand the gauge on level ground, well away from trees and roofs.
    6. At the same time each day, measure from the 0 mark up to the water level. Write the number
       down. Then pour out water until the level is back at 0.

    If your readings seem odd, this table may help.

    | Problem                     | Likely cause            | What to do                 |
    | --------------------------- | ----------------------- | -------------------------- |
    | Far more rain than reported | Drips from a roof       | Move the gauge             |
    | No water after a storm      | Leaves in the funnel    | Clear the funnel           |
    | Water below the 0 mark      | A long, hot, dry spell  | Add water up to the mark   |

    Do not skip the dry days. A zero is a measurement too, and after a month your notebook will
    show a pattern that no single day could reveal.

- id: R5
  genre: story
  purpose: literary
  words: 835
  text: |
    ## Second Chair

    The list went up on the music room door on Tuesday, and Mateo read it three times, in case it
    changed.

    *Trumpet, first chair: June Park. Trumpet, second chair: Mateo Reyes.*

    He had been first chair since the band began. June had been at the school for five weeks. She
    carried her trumpet in a case held shut with a bootlace, and she spoke so softly that teachers
    were always asking her to say things again. But when she played, the sound went out across the
    room like a door opening on a bright day. Even Mateo had noticed that. He had been trying not
    to.

    First chair meant the solo in the spring concert: sixteen bars, standing up, with the whole gym
    listening. He had already told his uncle Rafa, who had given him the trumpet and who was
    driving four hours to hear it.

    “Congratulations,” he said to June at rehearsal. It came out sounding like a word from a
    spelling test.

    The second trumpet part was mostly long, low notes. During the solo it did nothing but hum
    along underneath, a few steps below the tune. Mateo played it with his eyes on the clock. At
    home he left it in his bag and practiced the solo instead, night after night, until he could
    play it without the page. He did not ask himself why.

    That Sunday, Uncle Rafa called.

    “You don’t need to come,” Mateo told him. “I’m only second.”

    “Only!” said his uncle. “I played second for eleven years. You know what the second trumpet is?
    He’s the fellow who holds the ladder. Nobody looks at him. But you just ask the one at the top
    whether he matters.”

    “I’d rather be at the top.”

    “Sure you would. So did I. I’ll see you on the twelfth.”

    Three days before the concert, the band rehearsed in the gym for the first time. The custodian
    had set out three hundred folding chairs. June stood up for her solo, looked at all those empty
    seats, and lifted her trumpet. The first note cracked. The second was only air. She tried
    again, and again, and then she sat down with her face burning.

    Ms. Whitlock caught Mateo at the door afterward. “I hear you’ve learned the solo,” she said
    quietly. “If June can’t manage on Friday, be ready. I’ll give you a nod.”

    It was exactly what he had wanted. He waited all the way down the hall to feel happy about it.

    He found June behind the stage curtain, winding the bootlace around her finger.

    “It’s when I stand up,” she said, before he could speak. “Sitting down, I’m inside the band.
    When I stand, I can’t hear anybody. It’s like being the only person in the world, and I can’t
    find the note.”

    “You can’t hear me? I’m right next to you.”

    “You play that part pretty quietly,” said June. She was too polite to say anything more.

    That night Mateo dug the second part out of the bottom of his bag and smoothed it flat on his
    knee. For the first time, he really looked at it. His first note began two beats before the
    solo did, and it was the same note as hers, only lower. Whoever wrote the music had put it
    there on purpose, like a step in front of a high door. He practiced until his mother knocked on
    the wall.

    On Friday the gym was hot and full. Uncle Rafa sat in the third row with his hat on his knee.
    The band got through the march and the waltz, and then it was time. June stood. Mateo could see
    the bell of her trumpet trembling. He could see Ms. Whitlock seeing it, too. Her eyes slid over
    to him, and her chin began to dip.

    Mateo gave the smallest shake of his head. Then he turned in his chair until his trumpet
    pointed almost at June’s elbow, took the deepest breath of his life, and played his long, low
    note. He made it as wide and level as a floor.

    One beat. Two.

    June stepped onto it.

    Her first bar wobbled, and her second did not. By the fifth, the bright door had swung wide
    open, and Mateo was moving along beneath her, changing when she changed, breathing when she
    breathed. He had never noticed that the two parts made a third thing, a kind of ringing in the
    air, that was not in either one alone. He forgot to look at the clock. He was sorry when the
    sixteen bars ran out.

    The applause was for June, of course. Ms. Whitlock made her bow twice.

    Afterward, Uncle Rafa found him stacking chairs.

    “That girl can play,” his uncle said.

    “I know,” said Mateo, and this time the words came out easily. “I’m still going to try for
    first chair in the fall.”

    “I should hope so.” Uncle Rafa put on his hat and picked up a chair. “Good ladder,” he said.

- id: R6
  genre: opinion
  purpose: informational
  words: 291
  text: |
    ## Let Us Play First

    To the school board:

    Every day at Birch Hill Elementary, we get twenty minutes for lunch, followed by twenty minutes
    for recess. I am writing to ask you to swap them.

    Under the present schedule, anyone who finishes eating may go outside. You can guess what
    happens. Students gulp a few bites, dump the rest, and race for the best swings. For one week in
    October, my class weighed the food left on fifth graders’ trays. It came to 84 pounds. That is
    more than I weigh!

    The next week, our principal let the fifth grade try having recess first. The menu was the
    same. We came in hungry, and there was nothing to rush off to. This time we threw away 51
    pounds. The nurse also told us that four fifth graders came to her with stomachaches after
    lunch in the first week, and only one in the second.

    Some teachers worry that we will come to the table with dirty hands. That is a reasonable
    concern, but it has a simple remedy. During our trial we came in through the art room, which
    has six sinks, and washing took just three minutes. Others point out that one week is a short
    test. I agree. That is why I am not asking you to change the schedule forever. I am asking you
    to try it in every grade from January to March, and to let us keep weighing.

    Most ideas for improving a school cost money. This one needs no new equipment and no new staff.
    It only needs two lines on the schedule to trade places. Surely that is the best bargain you
    will be offered all year.

    Sincerely,\
    A fifth grader in Room 12

- id: R7
  genre: play
  purpose: literary
  words: 265
  text: |
    ## The Price of Shade

    *A village road at noon. A great tree stands beside a fine house. A traveler rests beneath it.
    A merchant bursts out of the door.*

    **Merchant:** Up, up! That is my tree, and so that is my shade. If you want it, you must buy it.

    **Traveler:** *(looking thoughtfully at the sun, then at the house)* All of it? Wherever it
    falls?

    **Merchant:** Wherever it falls! Five coins. *(to the audience)* Five coins for nothing at all!
    I am the shrewdest man in the valley. No one gets the better of me.

    *The traveler pays. The light slowly changes. It is late afternoon, and the shadow has
    stretched through the merchant’s door. The traveler strolls in after it.*

    **Merchant:** What are you doing on my best carpet?

    **Traveler:** Sitting in my shade. I hope you don’t mind, but I have invited a few friends to
    share it. They have been working in the sun all day.

    *Six farmers enter, with a goat.*

    **Merchant:** Out! I shall call the judge!

    **Judge:** *(stepping out from behind the goat)* No need. I was invited too. Did you say
    “wherever it falls”?

    **Merchant:** *(in a small voice)* I may have. *(to the traveler)* Here, take back your five
    coins. Take fifty!

    **Traveler:** Keep the fifty. I will give up the shade for my own five coins and one bench.

    **Merchant:** A bench?

    **Traveler:** Under the tree, by the road, for anyone who is tired.

    *The merchant opens his mouth to argue. The goat begins to nibble the carpet.*

    **Merchant:** Would you like it with cushions?

- id: R8
  genre: article
  purpose: informational
  words: 312
  text: |
    ## When Every Town Had Its Own Time

    Two hundred years ago, noon was simply the moment when the sun stood highest in the sky. Each
    town set its clocks by that moment. Because the sun appears to travel from east to west, noon
    reached each place a little later than it reached its neighbor to the east. When it was twelve
    o’clock in New York, it was already about twelve minutes past in Boston.

    Hardly anyone minded. A trip between those cities took days by coach, and a few minutes made no
    difference.

    Then came the railroads. A train could pass through a dozen local times in an afternoon, so
    each railroad company chose one time for its own line. By the early 1880s, American railroads
    were using about fifty different times. A large station might have several clocks on the wall,
    no two alike. Bewildered passengers stared from one to another and missed their trains. Worse,
    when two crews on the same track disagreed about the time, their trains could collide.

    In 1883 the companies agreed on a plan. They divided the country into four wide zones. All the
    clocks in a zone would show the same time, exactly one hour apart from those in the next zone.
    On Sunday, November 18, a signal went out by telegraph, and station clocks were reset. In some
    cities the clocks struck twelve, were turned back a few minutes, and struck twelve again.
    People called it “the day of two noons.”

    Not everyone was pleased. Some towns refused to let a railroad tell them what time it was, and
    they kept their old clocks for years. But the new system was too useful to resist. Shops,
    schools and factories gradually adopted it, and in 1918 Congress made time zones the law. By
    then, most Americans had been living by them for a long while.

// Numbers a passage's lines as the browser has broken them, and keeps each reference true.

// Every fifth line shows its number.
const LINE_STEP = 5;

// The boxes of the words in reading order, each with the marks just before it.
// `marks` is left holding those that no word follows.
function* wordBoxes(parent, marks = []) {
  for (const node of parent.childNodes) {
    if (node.matches?.(".tf-place")) {
      marks.push(node);
    } else if (node.matches?.("math, img")) {
      yield { box: node.getBoundingClientRect(), marks: marks.splice(0) };
    } else if (node.nodeType === Node.TEXT_NODE) {
      const range = new Range();
      range.selectNodeContents(node);
      // A space before a marked word may hang at the end of the line above.
      if (marks.length) range.setStart(node, node.data.length - node.data.trimStart().length);
      for (const box of range.getClientRects()) {
        if (box.width) yield { box, marks: marks.splice(0) };
      }
    } else {
      yield* wordBoxes(node, marks);
    }
  }
}

function middleOf({ top, bottom }) {
  return (top + bottom) / 2;
}

// The lines of a paragraph, each with its top, its bottom and the marks on it.
function linesOfParagraph(paragraph) {
  const lines = [];
  const unplaced = [];
  for (const { box, marks } of wordBoxes(paragraph, unplaced)) {
    const startsLine = !lines.length || middleOf(box) > lines.at(-1).bottom;
    if (startsLine) lines.push({ top: box.top, bottom: box.bottom, marks: [] });
    const line = lines.at(-1);
    line.bottom = Math.max(line.bottom, box.bottom);
    line.marks.push(...marks);
  }
  lines.at(-1)?.marks.push(...unplaced);
  return lines;
}

// The lines of a listing. As in print, each shows its number, and counts once even if it wraps.
function linesOfListing(listing) {
  const lines = [];
  const texts = document.createTreeWalker(listing, NodeFilter.SHOW_TEXT);
  let isStart = true;
  for (let node = texts.nextNode(); node; node = texts.nextNode()) {
    for (let index = 0; index < node.length; index++) {
      if (isStart) {
        const range = new Range();
        range.setStart(node, index);
        range.setEnd(node, index + 1);
        const { top, bottom } = range.getBoundingClientRect();
        lines.push({ top, bottom, marks: [], isCode: true });
      }
      isStart = node.data[index] === "\n";
    }
  }
  return lines;
}

// Puts the numbers in a passage's margin, and in each reference to a line. A hidden one is left.
function numberLines(passage) {
  if (!passage.offsetParent) return;
  const references = [...passage.closest(".set").querySelectorAll('.tf-reference[data-unit="line"]')];
  const lines = [...passage.querySelectorAll(".tf-counted, pre")].flatMap((block) =>
    block.matches("pre") ? linesOfListing(block) : linesOfParagraph(block),
  );
  const origin = passage.getBoundingClientRect().top;
  const labels = [];
  lines.forEach((line, index) => {
    const number = index + 1;
    const citing = references.filter((reference) =>
      line.marks.some((mark) => mark.dataset.mark === reference.dataset.mark),
    );
    for (const reference of citing) reference.textContent = number;
    // A screen reader has no lines, so it reads the number at the place itself.
    for (const mark of line.marks) {
      if (!mark.matches(".tagged")) mark.querySelector("sup")?.replaceChildren(`[${number}]`);
    }
    const isCited = citing.some((reference) => reference.offsetParent);
    if (isCited || line.isCode || number === 1 || number % LINE_STEP === 0) {
      const label = document.createElement("span");
      label.textContent = number;
      label.classList.toggle("cited", isCited);
      label.style.top = `${middleOf(line) - origin}px`;
      labels.push(label);
    }
  });
  passage.querySelector(".tf-line-numbers").replaceChildren(...labels);
}

for (const passage of document.querySelectorAll(".tf-lines")) {
  // An entry of a drop-down list is bare text, so a line that it cites keeps its tag.
  const entries = [...passage.closest(".set").querySelectorAll("option")];
  for (const tag of passage.querySelectorAll(".tf-place > sup")) {
    const isInMenu = entries.some(({ text }) => text.includes(tag.textContent));
    tag.parentElement.classList.toggle("tagged", isInMenu);
  }
  const renumber = () => numberLines(passage);
  const observer = new ResizeObserver(renumber);
  // A question changes size when it is shown, and a paragraph when its lines break anew.
  const watched = passage.closest(".set").querySelectorAll(".tf-lines, .tf-counted, .question");
  for (const box of watched) observer.observe(box);
  document.fonts.addEventListener("loadingdone", renumber);
}

const form = document.getElementById("filters");
const search = document.getElementById("search");
const rows = [...document.querySelectorAll("tbody tr")].map((element) => ({
  element,
  kind: [element.dataset.kind],
  breaks: element.dataset.breaks.split(" "),
  text: [...element.querySelectorAll(".kind, .text")]
    .map((cell) => cell.textContent.toLowerCase())
    .join(" ")
    // NAACCR's word for an item that it has removed.
    .concat(element.dataset.kind === "removed" ? " (retired)" : "")
    .concat(element.dataset.breaks === "meaning" ? " relabelled relabeled check meaning" : ""),
  number: `#${element.querySelector(".number")?.textContent}`,
}));

// No box ticked in a group means all of them.
function ticked(name) {
  const values = new FormData(form).getAll(name);
  return (row) => !values.length || values.some((value) => row[name].includes(value));
}

function update() {
  const words = search.value.toLowerCase().split(/\s+/);
  const has = (row, word) => (/^#\d+$/.test(word) ? row.number === word : row.text.includes(word));
  const tests = [ticked("kind"), ticked("breaks"), (row) => words.every((word) => has(row, word))];
  let shown = 0;
  for (const row of rows) {
    row.element.hidden = !tests.every((test) => test(row));
    if (!row.element.hidden) shown += 1;
  }
  document.getElementById("shown").textContent = `Showing ${shown} of ${rows.length}`;
  document.getElementById("none").hidden = shown > 0;
}

form.addEventListener("input", update);
form.addEventListener("submit", (event) => event.preventDefault());
// The fields are cleared only after the event.
form.addEventListener("reset", () => setTimeout(update));
update();

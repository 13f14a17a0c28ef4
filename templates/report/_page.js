// Only so many findings become elements at a time. That keeps a long report quick.
const STEP = 250;
const [BARS_SHOWN, BARS_FOLDED, NONE] = [{{ bars_shown }}, {{ bars_folded }}, "{{ no_name }}"];
// The columns that tell one case from the next, and those that every finding has a place for.
const CASE = ["patient", "patientIdNumber", "message number", "control id", "record"];
const PLACED = ["file", "line", "item", "item number", "item name", "severity", "code", "message"];

const byId = (id) => document.getElementById(id);
const { columns, rows, texts } = JSON.parse(byId("data").textContent);
const at = new Map([...columns, "facility"].map((heading, index) => [heading, index]));
const details = columns.filter((heading) => !CASE.includes(heading) && !PLACED.includes(heading));
const chosen = new Map();
let matching, shown, last;

const cell = (row, heading) => texts[row[at.get(heading)]] ?? "";
const keyOf = (row, headings) => headings.map((heading) => row[at.get(heading)]).join();
const number = (count) => count.toLocaleString("en-US");
const plural = (count, noun) => noun + (count === 1 ? "" : "s");
const counted = (count, noun) => `${number(count)} ${plural(count, noun)}`;
const hasShared = rows.some((row) => cell(row, "facility") === NONE);
const severalFiles = rows.some((row) => cell(row, "file") !== cell(rows[0], "file"));

// Text is only ever appended, never parsed as markup.
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function labelled(row, headings) {
  return headings
    .filter((heading) => cell(row, heading))
    .flatMap((heading) => [element("span", "", `${heading} `, element("b", "", cell(row, heading))), " "]);
}

function findingOf(row) {
  const name = [cell(row, "item name"), cell(row, "item number") && `#${cell(row, "item number")}`];
  return element(
    "div", `finding ${cell(row, "severity")}`,
    element("span", "severity", cell(row, "severity")),
    element("span", "item", element("code", "", cell(row, "item")), " ", element("small", "", name.join(" "))),
    element("span", "message", cell(row, "message")),
    element("small", "place", [cell(row, "code"), cell(row, "line") && `line ${cell(row, "line")}`].filter(Boolean).join(", ")),
  );
}

function showMore() {
  for (const row of matching.slice(shown, shown + STEP)) {
    const key = keyOf(row, ["file", ...CASE]);
    if (key !== last.key) {
      const names = labelled(row, CASE);
      const heading = element("h3", "", ...(names.length ? names : ["The file as a whole"]));
      if (severalFiles || !names.length) heading.append(element("small", "", cell(row, "file")));
      last = { key, card: byId("cases").appendChild(element("article", "", heading)) };
    }
    if (keyOf(row, details) !== last.part) {
      last.part = keyOf(row, details);
      last.card.append(element("p", "part", ...labelled(row, details)));
    }
    last.card.append(findingOf(row));
  }
  shown = Math.min(shown + STEP, matching.length);
  byId("shown").textContent = shown ? `Showing ${number(shown)} of ${number(matching.length)}` : "No finding matches";
  byId("more").hidden = shown === matching.length;
  byId("more").textContent = `Show ${number(Math.min(STEP, matching.length - shown))} more`;
}

{% include "report/_search.js" %}

{% include "report/_figures.js" %}

{% include "report/_print.js" %}

{% include "diff/_bar.js" %}

function update() {
  const query = byId("search").value.trim();
  const tests = searchTests(query);
  const filters = [...chosen].map(([name, value]) => `${name} ${value}`);
  for (const [name, value] of chosen) tests.push((row) => cell(row, name) === value);
  matching = rows.filter((row) => tests.every((test) => test(row)));
  showFigures(tests.length ? matching : null);
  document.body.classList.toggle("filtered", tests.length > 0);
  byId("filter").textContent = [...filters, query && `search "${query}"`].filter(Boolean).join(", ");
  byId("shared").hidden = !(chosen.has("facility") && chosen.get("facility") !== NONE && hasShared);
  byId("chips").replaceChildren(...[...chosen].map(([name, value]) => {
    return Object.assign(filterButton("chip", name, value, `${name} ${value}`), { title: "Remove this filter" });
  }));
  for (const button of document.querySelectorAll("[data-filter]")) {
    button.setAttribute("aria-pressed", chosen.get(button.dataset.filter) === button.dataset.value);
  }
  [shown, last] = [0, {}];
  byId("cases").replaceChildren();
  showMore();
  setPrinting(false);
  setPrinting(paper.matches);
}

// The buttons are made anew, so the focus goes to one that stands for the same filter.
function choose(button) {
  const { filter, value } = button.dataset;
  const isChip = button.matches(".chip");
  const isChosen = chosen.get(filter) !== value;
  if (isChosen) chosen.set(filter, value);
  else chosen.delete(filter);
  update();
  const twins = [...document.querySelectorAll(isChosen ? ".chip" : "[data-filter]")];
  const twin = twins.find(({ dataset }) => dataset.filter === filter && dataset.value === value);
  const fold = twin?.closest("details");
  if (fold && !isChip) fold.open = true;
  if (isChosen || isChip) byId("list").scrollIntoView();
  (isChip || !twin ? byId("clear") : twin).focus();
}

// A shorter list may end above the window.
function search() {
  update();
  if (byId("list").getBoundingClientRect().top < 0) byId("list").scrollIntoView();
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-filter]");
  if (button) choose(button);
});
byId("clear").addEventListener("click", () => {
  chosen.clear();
  byId("search").value = "";
  search();
});
byId("search").addEventListener("input", search);
byId("more").addEventListener("click", () => {
  const before = shown;
  showMore();
  // The button has moved far down, or is gone.
  Object.assign(document.querySelectorAll(".finding")[before], { tabIndex: -1 }).focus();
});
measureBar(byId("controls"));
update();

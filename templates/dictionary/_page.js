const form = document.getElementById("filters");
const search = document.getElementById("search");
const scope = document.getElementById("scope");
const list = document.querySelector("main");
const abbreviations = form.dataset.abbreviations.split(" ");
const fillers = ["at", "of"];
const wordsOf = (text) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
const entries = [...list.children].map((element) => ({
  element,
  names: element.dataset.names,
  size: wordsOf(element.querySelector(".name").textContent).filter((w) => !fillers.includes(w)).length,
  text: ` ${[...element.querySelectorAll("section p, tr, dd:not(:last-child)")]
    .flatMap((part) => wordsOf(part.textContent))
    .join(" ")} `,
}));

// 0 unless every word is found. Names count most, and of equal matches the shorter name.
function score(entry, words) {
  let total = 1 / (2 + entry.size) - (entry.element.dataset.scope === "retired") / 2;
  for (const word of words) {
    const start = abbreviations.includes(word) ? ` ${word} ` : ` ${word}`;
    if (entry.names.includes(` ${word} `) || (word === "retired" && entry.element.dataset.scope === word)) total += 10;
    else if (entry.names.includes(start)) total += 7;
    else if (entry.text.includes(start)) total += 1;
    else return 0;
  }
  return words.length ? total : 1;
}

// An item's own number or id outranks any words, even those of a retired item's successor.
function isExact({ element }, query) {
  const number = query.match(/^(?:item\s*)?#?\s*0*(\d+)$/)?.[1];
  return element.dataset.number === number || (query && element.querySelector("code").textContent.toLowerCase() === query);
}

function update() {
  const query = search.value.trim().toLowerCase();
  const words = wordsOf(query);
  const found = entries
    .filter((entry) => !scope?.value || entry.element.dataset.scope === scope.value)
    .map((entry) => [score(entry, words) + (isExact(entry, query) ? 1000 : 0), entry.element])
    .filter(([worth]) => worth > 0)
    .sort(([one], [other]) => other - one)
    .map(([, element]) => element);
  list.replaceChildren(...found);
  if (found.length === 1) found[0].open = true;
  document.getElementById("shown").textContent = `Showing ${found.length} of ${entries.length}`;
  document.getElementById("none").hidden = found.length > 0;
}

// The address names the item that was opened last, of those that are open and listed.
const opened = new Set();
function followOpenItem() {
  const current = [...opened].filter((element) => element.open && element.isConnected).pop();
  const hash = current ? `#${current.id}` : "";
  if (hash !== location.hash) history.replaceState(null, "", location.href.split("#")[0] + hash);
  return current;
}

function noteOpened(element) {
  opened.delete(element);
  opened.add(element);
  followOpenItem();
}

function onSearch() {
  update();
  const current = followOpenItem();
  // The best match is the first. Once the search is cleared, the reader stays with the open item.
  if (current && !search.value.trim() && !scope?.value) current.scrollIntoView();
  else if (list.getBoundingClientRect().top < form.getBoundingClientRect().bottom) list.scrollIntoView();
}

function openLinked() {
  const linked = entries.find(({ element }) => `#${element.id}` === location.hash)?.element;
  if (!linked) return;
  if (!linked.isConnected) {
    form.reset();
    update();
  }
  linked.open = true;
  noteOpened(linked);
  linked.scrollIntoView();
  linked.querySelector("summary").focus({ preventScroll: true });
}

search.addEventListener("input", onSearch);
scope?.addEventListener("change", onSearch);
form.addEventListener("submit", (event) => event.preventDefault());
// The event does not bubble.
list.addEventListener("toggle", ({ target }) => noteOpened(target), true);
window.addEventListener("hashchange", openLinked);
measureBar(form);
document.getElementById("shown").textContent = `Showing ${entries.length} of ${entries.length}`;
openLinked();

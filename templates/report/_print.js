// Paper gets every finding that the filter holds, as a table, however few the screen shows so far.
function printedTable() {
  const differs = (heading) => matching.some((row) => cell(row, heading) !== cell(matching[0], heading));
  const filled = (heading) => matching.some((row) => cell(row, heading));
  const isSaid = (heading) => chosen.has("facility") && /facility$/i.test(heading) && !differs(heading);
  const headings = columns.filter((heading) => (heading === "line" || !PLACED.includes(heading)) && filled(heading) && !isSaid(heading));
  // A heading may break between its words, and the cells below it are then as narrow as their values.
  const words = (heading) => heading.split(/(?=[A-Z])/).flatMap((word) => [word, element("wbr", "")]);
  const body = element("tbody", "");
  let file;
  for (const row of matching) {
    if (file !== (file = cell(row, "file"))) {
      body.append(element("tr", "file", Object.assign(element("th", "", file), { colSpan: headings.length + 1 })));
    }
    const cells = headings.map((heading) => element("td", cell(row, heading).length > 20 ? "long" : "", cell(row, heading)));
    const [item, severity, code, message] = ["item", "severity", "code", "message"].map((heading) => cell(row, heading));
    const text = ` ${code}: ${message}${message.includes(item) ? "" : ` (${item})`}`;
    body.append(element("tr", severity, ...cells, element("td", "long", element("b", "", severity), text)));
  }
  const head = element("tr", "", ...[...headings, "finding"].map((heading) => element("th", "", ...words(heading))));
  return element("table", "", element("thead", "", head), body);
}

function setPrinting(isPrinting) {
  if (isPrinting === byId("printed").hasChildNodes()) return;
  const count = element("p", "", matching.length ? `${counted(matching.length, "finding")}.` : "No finding matches.");
  byId("printed").replaceChildren(...(isPrinting ? [count, printedTable()] : []));
}

window.addEventListener("beforeprint", () => setPrinting(true));
window.addEventListener("afterprint", () => setPrinting(false));
// Some browsers and PDF tools only switch the medium.
const paper = matchMedia("print");
paper.addEventListener("change", () => setPrinting(paper.matches));

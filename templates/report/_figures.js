// Makes the totals and charts follow the filter. Without one, those that were written come back,
// since they also count the findings that a very long list leaves out.
const figures = [...document.querySelectorAll("#totals, .chart, #files tbody")];
const written = new Map(figures.map((figure) => [figure, [...figure.childNodes]]));

// Worst first, as in the other reports.
function tally(found, heading) {
  const counts = new Map();
  for (const row of found) {
    const name = cell(row, heading);
    if (!counts.has(name)) counts.set(name, { name, row, error: 0, warning: 0 });
    counts.get(name)[cell(row, "severity")] += 1;
  }
  return [...counts.values()].sort((a, b) => b.error - a.error || b.warning - a.warning || (a.name < b.name ? -1 : 1));
}

function filterButton(className, filter, value, ...children) {
  const button = element("button", className, ...children);
  Object.assign(button.dataset, { filter, value });
  return button;
}

function totalsOf(found) {
  const figure = (count, noun, rest = "") => [element("b", "", number(count)), ` ${plural(count, noun)}${rest}`];
  const distinct = (heading) => new Set(found.filter((row) => cell(row, heading)).map((row) => keyOf(row, ["file", heading]))).size;
  const severities = ["error", "warning"].map((severity) => {
    const count = found.filter((row) => cell(row, "severity") === severity).length;
    return filterButton(count ? severity : "", "severity", severity, ...figure(count, severity));
  });
  const cases = written.get(byId("totals")).filter((node) => node.dataset?.noun).map(({ dataset: { noun } }) => {
    return element("div", "", ...figure(distinct(noun === "message" ? "message number" : noun), noun, " with findings"));
  });
  return [...severities, ...cases];
}

function chartOf(chart, found) {
  const filter = chart.id.replace("by-", "");
  const counts = tally(found, filter).filter(({ name }) => name);
  const most = counts.reduce((size, count) => Math.max(size, count.error + count.warning), 1);
  const bars = counts.slice(0, BARS_FOLDED).map((count) => {
    const remark = filter === "item" ? cell(count.row, "item name") : "";
    const parts = ["error", "warning"].map((severity) => {
      const part = element("i", severity);
      part.style.width = `${(100 * count[severity]) / most}%`;
      return part;
    });
    const bar = filterButton(
      "bar", filter, count.name,
      element("span", "label", element("code", "", count.name), " ", element("small", "", remark)),
      element("b", "", number(count.error + count.warning)),
      element("span", "track", ...parts),
    );
    return Object.assign(bar, { title: `${counted(count.error, "error")}, ${counted(count.warning, "warning")}` });
  });
  const folded = bars.splice(BARS_SHOWN);
  if (counts.length > BARS_FOLDED) folded.push(element("small", "", `${number(counts.length - BARS_FOLDED)} of them are left out here.`));
  if (folded.length) bars.push(element("details", "", element("summary", "", `${number(counts.length - BARS_SHOWN)} more`), ...folded));
  return [chart.querySelector("h2"), ...bars];
}

function filesOf(found) {
  return tally(found, "file").map(({ name, error, warning }) => {
    return element("tr", "", ...[name, number(error), number(warning)].map((text) => element("td", "", text)));
  });
}

// With nothing for `found`, the figures of the whole report.
function showFigures(found) {
  // Shorter charts would move the search box away while someone types in it.
  const charts = document.querySelector(".charts");
  charts.style.minHeight = found ? charts.style.minHeight || `${charts.offsetHeight}px` : "";
  for (const figure of figures) {
    const made = () => (figure.id === "totals" ? totalsOf(found) : figure.id ? chartOf(figure, found) : filesOf(found));
    figure.replaceChildren(...(found ? made() : written.get(figure)));
  }
}

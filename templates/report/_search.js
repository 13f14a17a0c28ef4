// Turns a query into tests of a row. Whatever a card or the terminal says of a finding finds it.
const POSITIONS = ["line", "patient", "tumor", "message number", "record"];
const IDS = ["patientIdNumber", "control id"];
// From a word that may stand before a value, to the columns that the value may be in.
const LABELS = new Map([
  ...["line", "facility", ...CASE, ...details].filter((h) => at.has(h)).map((h) => [h.toLowerCase(), [h]]),
  ["patient", ["patient", "patientIdNumber"]],
  ["message", ["message number"]],
  ["id", IDS],
]);
const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
const TERM = new RegExp(`\\[?(${[...LABELS.keys()].map(escaped).join("|")}):?\\s+(?!\\[)(\\S+)|\\S+`, "g");

const lowered = texts.map((text) => text.toLowerCase());
const isDigits = (text) => /^\d+$/.test(text);
const unpadded = (text) => (isDigits(text) ? text.replace(/^0+/, "") || "0" : text);
const bare = (word) => word.replace(/^[[("]+|[\])",;:.]+$/g, "") || word;
const ids = new Set(rows.flatMap((row) => IDS.map((heading) => cell(row, heading).toLowerCase())));
const unpaddedIds = new Set([...ids].map(unpadded));
const idLengths = new Set([...ids].filter(isDigits).map((id) => id.length));
const either = (...tests) => (row) => tests.some((test) => test(row));

// A test of whether a row has a text that passes, under one of these headings.
function under(headings, passes) {
  const places = headings.filter((heading) => at.has(heading)).map((heading) => at.get(heading));
  const passed = [];
  return (row) => places.some((place) => (passed[row[place]] ??= passes(lowered[row[place]])));
}

function asWhole(phrase) {
  const pattern = new RegExp(`(?<![a-z0-9])${escaped(phrase)}(?![a-z0-9])`);
  return (text) => pattern.test(text);
}

// A word with its value, as in `line 5`. Nothing if the two are just words, as in "the patient has no tumor".
function labelledTest(label, value) {
  const headings = LABELS.get(label);
  const exactly = under(headings, (text) => text === value);
  // A spreadsheet strips the zeros from an id. A position never had any.
  const loosely = under(headings, (text) => label !== "patient" && unpadded(text) === value);
  const test = rows.some(exactly) ? exactly : loosely;
  if (isDigits(value) || rows.some(test)) return either(test, under(["message"], asWhole(`${label} ${value}`)));
}

function wordTest(typed, isAlone) {
  const word = bare(typed);
  const others = (...headings) => [...at.keys()].filter((heading) => !headings.includes(heading));
  if (/^#\d+$/.test(word) && at.has("item number")) return under(["item number"], (text) => `#${text}` === word);
  const [, file, line] = typed.match(/^(.+\.[a-z]\w*|.+(?=:\d+:$)):(\d+):?$/) ?? [];
  if (file) {
    const tests = [under(["file"], (text) => text.includes(file)), under(["line"], (text) => text === line)];
    return (row) => tests.every((test) => test(row));
  }
  if (ids.has(word)) {
    return either(under(IDS, (text) => text === word), under(isAlone ? [] : ["message"], asWhole(word)));
  }
  if (unpaddedIds.has(word)) {
    return either(under(IDS, (text) => unpadded(text) === word), under(others("file", ...POSITIONS), asWhole(word)));
  }
  // The id of a patient without findings must not find a facility that holds its digits.
  if (isDigits(word) && idLengths.has(word.length)) return under(others(), asWhole(word));
  return under(others(), (text) => text.includes(word));
}

function searchTests(query) {
  const terms = [...query.toLowerCase().matchAll(TERM)];
  return terms.flatMap(([whole, label, value]) => {
    if (!label) return [wordTest(whole, terms.length === 1)];
    return labelledTest(label, bare(value)) ?? [wordTest(label, false), ...searchTests(value)];
  });
}

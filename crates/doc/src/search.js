// Searches NAMES, whose rows are [name, keyword, module, link, summary]. `?search=WORDS` opens with a search.
"use strict";

const MOST_RESULTS = 100;
const input = document.getElementById("search");
const results = document.getElementById("results");
const fold = (text) => text.normalize("NFC").toLowerCase();

// Lower is better, and Infinity is no match.
function rank([name, keyword, module, , summary], word) {
  const whole = fold(name);
  const last = whole.slice(whole.lastIndexOf("$") + 1);
  const elsewhere = fold(`${keyword} ${module} ${summary}`);
  const isPart = whole.includes(word.replace(".", "$"));
  const best = [last === word, last.startsWith(word), isPart, elsewhere.includes(word)].indexOf(true);
  return best < 0 ? Infinity : best;
}

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function result([name, keyword, module, link, summary]) {
  const row = Object.assign(element("a", ""), { href: link });
  const prose = element("p", "");
  prose.append(...summary.split("`").map((part, index) => (index % 2 ? element("code", part) : part)));
  row.append(element("code", `${keyword} `, "keyword"), element("code", name), element("small", module), prose);
  return row;
}

function search() {
  const words = fold(input.value).split(/\s+/).filter(Boolean);
  results.hidden = words.length === 0;
  document.querySelector("main").hidden = !results.hidden;
  if (results.hidden) return;
  const found = NAMES.map((row) => ({ row, rank: words.reduce((sum, word) => sum + rank(row, word), 0) }))
    .filter((it) => it.rank < Infinity)
    .sort((a, b) => a.rank - b.rank || a.row[0].length - b.row[0].length);
  const count = found.length === 1 ? "1 result" : `${found.length} results`;
  const heading = found.length > MOST_RESULTS ? `The first ${MOST_RESULTS} of ${count}` : count;
  results.replaceChildren(element("h1", heading), ...found.slice(0, MOST_RESULTS).map((it) => result(it.row)));
}

function searchFor(text) {
  input.value = text;
  search();
}

input.addEventListener("input", search);
// A link may lead to this very page, which must then show again.
document.addEventListener("click", (event) => event.target.closest("a") && searchFor(""));
document.addEventListener("keydown", (event) => {
  if (event.isComposing) return;
  if (event.key === "Escape") searchFor("");
  if (event.key === "Enter" && event.target === input && !results.hidden) results.querySelector("a")?.click();
  if (event.key === "/" && event.target !== input) {
    event.preventDefault();
    input.focus();
  }
});
searchFor(new URLSearchParams(location.search).get("search") ?? "");

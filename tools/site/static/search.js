// Puts a numbered item first among the results, and opens a page at the words that were sought.
"use strict";

// Sphinx would mark the words too, but only as typed, inside formulas as well, and without scrolling.
localStorage.removeItem("sphinx_highlight_terms");

const wordsOf = (text) => text.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];

function prepareResults(results) {
  const query = () => new URLSearchParams(location.search).get("q") ?? "";

  Scorer.score = (result) => {
    const [, title, anchor, , score] = result;
    const item = anchor.match(/^#(\w)(\w+)-(\d+)-(\d+)$/);
    if (!item) return score;
    result[1] = `${title} > ${item[1].toUpperCase()}${item[2]} ${item[3]}.${item[4]}`;
    return anchor === `#${wordsOf(query()).join("-")}` ? 1000 : 1;
  };

  new MutationObserver(() => {
    for (const link of results.querySelectorAll("li > a:not([href*='#'], [href*='?'])")) {
      link.setAttribute("href", `${link.getAttribute("href")}?find=${encodeURIComponent(query())}`);
    }
  }).observe(results, { childList: true, subtree: true });
}

// Marks every word that the search counts as a match. Returns the marks.
function markWords(article, terms) {
  const stemmer = new Stemmer(); // From Sphinx's language_data.js, which the theme loads.
  const stems = terms.map((term) => stemmer.stemWord(term));
  const matchOf = (word) => {
    const stem = stemmer.stemWord(word);
    return stems.find((sought) => stem === sought || (sought.length > 2 && word.includes(sought)));
  };
  const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode);
  const marks = [];
  for (const text of texts) {
    if (text.parentElement.closest(".math, script, style, noscript, svg")) continue;
    const found = [...text.data.matchAll(/[\p{L}\p{N}_]+/gu)];
    const own = [];
    for (const { 0: word, index } of found.reverse()) {
      const stem = matchOf(word.toLowerCase());
      if (!stem) continue;
      const mark = document.createElement("span");
      mark.className = "highlighted";
      mark.dataset.stem = stem;
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      range.surroundContents(mark);
      own.unshift(mark);
    }
    marks.push(...own);
  }
  return marks;
}

// The best paragraph holds the query as it was typed or, failing that, most of its words.
function bestMark(marks, query) {
  const rate = (mark) => {
    const block = mark.closest("p, li, td, pre, figcaption") ?? mark.parentElement;
    const stems = new Set([...block.querySelectorAll(".highlighted")].map((m) => m.dataset.stem));
    const typed = ` ${wordsOf(block.textContent).join(" ")} `.includes(` ${query.join(" ")} `);
    return stems.size + (typed ? query.length : 0);
  };
  const ratings = marks.map(rate);
  return marks[ratings.indexOf(Math.max(...ratings))];
}

async function openAtMatch(article, query) {
  await window.MathJax?.startup?.promise; // Formulas change the height of the page.
  const terms = query.filter((word) => !stopwords.includes(word) && !/^\d+$/.test(word));
  const mark = bestMark(markWords(article, terms), query);
  for (let fold = mark?.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
  mark?.scrollIntoView({ block: "center", behavior: "instant" });
}

const searchResults = document.getElementById("search-results");
const soughtWords = wordsOf(new URLSearchParams(location.search).get("find") ?? "");
if (searchResults && window.Scorer) prepareResults(searchResults);
if (soughtWords.length) {
  addEventListener("load", () => openAtMatch(document.querySelector("article"), soughtWords));
}

// Narrows the page to the sections that hold every word typed. Without JavaScript, the browser's own search serves.
"use strict";

const search = document.getElementById("search");
const found = document.getElementById("found");
const parts = [...document.querySelectorAll("main > :not(#found)")];
const texts = new Map(
  parts.filter((part) => part.matches(".gb-section:not(#dictionary, #structure)")).map((part) => [part, part.textContent.toLowerCase()]),
);

function narrow() {
  const words = search.value.toLowerCase().replaceAll("~", "*").split(/\s+/).filter(Boolean);
  for (const part of parts) part.hidden = !words.every((word) => texts.get(part)?.includes(word));
  for (const link of document.querySelectorAll(".tree a")) {
    link.hidden = document.getElementById(link.hash.slice(1)).hidden;
  }
  const count = parts.filter((part) => !part.hidden).length;
  found.hidden = !words.length;
  found.textContent = `${count === 1 ? "1 section matches" : `${count} sections match`} “${search.value}”.`;
}

search.hidden = false;
search.addEventListener("input", () => {
  narrow();
  window.scrollTo(0, 0);
});
document.addEventListener("click", (event) => {
  const hash = event.target.closest("a[href^='#']")?.hash;
  if (hash && document.getElementById(hash.slice(1))?.closest("[hidden]")) {
    search.value = "";
    narrow();
  }
});

// On a phone the tree folds into a bar at the top.
const contents = document.querySelector(".tree details");
const isNarrow = matchMedia("(max-width: 56rem)");
contents.open = !isNarrow.matches;
isNarrow.addEventListener("change", () => (contents.open = !isNarrow.matches));
contents.addEventListener("click", (event) => isNarrow.matches && event.target.closest("a") && (contents.open = false));
contents.addEventListener("toggle", () => contents.lastElementChild.scrollTo(0, 0));
document.querySelector(".tree").classList.add("folds");

// Says that a document is too large before it is sent.
"use strict";

document.querySelector("[data-most-bytes]").addEventListener("input", ({ target }) => {
  target.setCustomValidity(target.files[0]?.size > Number(target.dataset.mostBytes) ? target.dataset.tooLarge : "");
  target.reportValidity();
});

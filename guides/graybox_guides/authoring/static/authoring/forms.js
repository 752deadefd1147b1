// What the admin's forms do besides submitting: fields that come and go, the live preview, and the guard on leaving.
"use strict";

const PREVIEW_DELAY_MS = 150;
const DOUBLE_CLICK_MS = 2000;

function showFieldsForKind(form) {
  const update = () => {
    for (const input of form.querySelectorAll("[data-shown-for]")) {
      input.closest(".gb-field").hidden = !input.dataset.shownFor.split(",").includes(form.elements[input.dataset.shownBy ?? "kind"].value);
    }
  };
  form.addEventListener("change", update);
  update();
}

// Filling in the last row of conditions brings an empty one.
function addRowsAsNeeded(form) {
  form.addEventListener("change", ({ target }) => {
    const number = Number(target.name?.match(/^condition_(\d+)$/)?.[1]);
    if (!number || !target.value || form.elements[`condition_${number + 1}`]) return;
    const copies = [form.elements[`word_${number}`], target].map((select) => {
      const copy = select.closest(".gb-field").cloneNode(true);
      const [label, menu] = [copy.querySelector("label"), copy.querySelector("select")];
      menu.name = select.name.replace(number, number + 1);
      menu.id = label.htmlFor = `id_${menu.name}`;
      menu.selectedIndex = 0;
      label.textContent = label.textContent.replace(number, number + 1);
      return copy;
    });
    target.closest(".gb-field").after(...copies);
  });
}

function guardUnsavedWork(form) {
  form.addEventListener("input", () => (form.dataset.guard = "changed"));
  form.addEventListener("submit", () => (form.dataset.guard = ""));
  window.addEventListener("beforeunload", (event) => {
    if (form.dataset.guard) event.preventDefault();
  });
}

function previewAsTyped(form) {
  const target = document.getElementById("gb-preview");
  let timer;
  let latest = 0;
  const refresh = async () => {
    const number = ++latest;
    const options = { method: "POST", body: new FormData(form), headers: { "X-Preview": "1" }, redirect: "error" };
    const html = await fetch(form.dataset.preview, options).then((reply) => (reply.ok ? reply.text() : null), () => null);
    if (number !== latest) return; // a later keystroke has overtaken this one
    if (html === null) {
      target.textContent = "No preview: the site did not answer, or you were signed out. Saving will ask you to sign in, and keep your work.";
      return;
    }
    target.innerHTML = html;
    form.dispatchEvent(new Event("previewed"));
  };
  for (const name of ["input", "cursor"]) {
    form.addEventListener(name, () => {
      clearTimeout(timer);
      timer = setTimeout(refresh, PREVIEW_DELAY_MS);
    });
  }
}

// The editor opens with what the menus have built so far, so nothing is left behind.
function carryIntoEditor(form, link) {
  link.addEventListener("click", () => {
    const soFar = document.querySelector("[data-so-far]")?.dataset.soFar;
    if (!soFar) return;
    const address = new URL(link.href);
    address.searchParams.set("so-far", soFar);
    link.href = address;
    form.dataset.guard = "";
  });
}

// The site answers a repeat as it answered the first, but a new API key is shown only in the first reply.
function ignoreDoubleClick(form) {
  let sentAt = -Infinity;
  form.addEventListener("submit", (event) => {
    if (event.timeStamp - sentAt < DOUBLE_CLICK_MS) event.preventDefault();
    else sentAt = event.timeStamp;
  });
}

function enhanceForm(form) {
  if (form.querySelector("[data-shown-for]")) showFieldsForKind(form);
  if (form.elements.condition_1) addRowsAsNeeded(form);
  if ("guard" in form.dataset) guardUnsavedWork(form);
  if (form.dataset.preview) previewAsTyped(form);
  form.querySelectorAll("[data-type-instead]").forEach((link) => carryIntoEditor(form, link));
  ignoreDoubleClick(form);
}

document.querySelectorAll("#content form").forEach(enhanceForm);
// The preview on screen is of the columns that were chosen before, so it cannot be applied.
document.querySelector(".gb-columns")?.addEventListener("change", () => document.getElementById("gb-apply")?.remove());
for (const button of document.querySelectorAll("[data-confirm]")) {
  button.addEventListener("click", (event) => confirm(button.dataset.confirm) || event.preventDefault());
}

// The page stays hidden until Unfold's scripts have run, and a hidden element cannot be focused or scrolled to.
window.addEventListener("load", () => {
  document.querySelector(".gb-tree [aria-current]")?.scrollIntoView({ block: "center" });
  document.querySelector(":target")?.scrollIntoView({ block: "center" });
  document.querySelector("[data-autofocus] .gb-field :is(input, select, textarea):not([data-ace], :disabled)")?.focus();
});

// Unfold takes every file input for its own widget, and would write the file's name into the nearest text field.
document.addEventListener("change", (event) => event.target.matches(".gb-field [type=file]") && event.stopPropagation(), true);

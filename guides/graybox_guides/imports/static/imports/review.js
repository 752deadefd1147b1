// Makes the review screen quick: a key for each button, and the next item put in place without loading a whole page.
// Every link and form also works as it stands.
"use strict";

{
  const PARTS = ["gb-open-tab", "gb-list", "gb-main", "gb-source"];
  const byId = (id) => document.getElementById(id);
  const drawn = new Set();
  let isBusy = false;
  let hasTyped = false;

  const bare = (text) => text.replace(/[^\p{L}\p{N}]/gu, "");

  // Marks the item's sentence in the gray box, or the rule that would take its place.
  const markInGrayBox = () => {
    const box = document.querySelector(".gb-printed");
    if (!box) return;
    const said = [...document.querySelectorAll("[data-sentence]")];
    const wanted = (said.length ? said : [byId("gb-sentence")]).map((each) => bare(each.textContent));
    const place = box.querySelector(`tbody[id="${byId("gb-sentence").dataset.anchor}"]`) ?? box;
    const found = wanted.map((words) => [...place.querySelectorAll("p")].find((each) => bare(each.textContent).includes(words)));
    for (const each of found) each?.classList.add("gb-marked");
    centre(found[0] ?? (place === box ? null : place), box);
  };

  const centre = (element, pane) => {
    if (!element) return;
    const [inner, outer] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
    pane.scrollTop += inner.top - outer.top - Math.max(outer.height - inner.height, 0) / 2;
  };

  const showHighlight = () => {
    const [first, pane] = [document.querySelector("#gb-highlights:not([hidden]) i"), byId("gb-source").lastElementChild];
    centre(first, pane);
    if (first) pane.scrollLeft = first.offsetLeft - pane.clientWidth / 4;
  };

  const watchPicture = (frame) => {
    const [picture, notice] = [frame.firstElementChild, frame.previousElementSibling];
    picture.onerror = async () => {
      const reply = await fetch(picture.src).catch(() => null);
      const isReason = reply?.headers.get("Content-Type").startsWith("text/plain");
      notice.textContent = isReason ? await reply.text() : "The page could not be fetched. Load this screen again.";
      [notice.hidden, frame.hidden] = [false, true];
    };
    picture.onload = () => {
      [notice.hidden, frame.hidden] = [true, false];
      showHighlight();
      const { next } = frame.dataset;
      if (next && !drawn.has(next) && frame.isConnected) {
        drawn.add(next);
        fetch(next, { method: "HEAD" }).catch(() => {}); // so that the site has drawn it by the time that it is needed
      }
    };
    if (picture.complete) (picture.naturalWidth ? picture.onload : picture.onerror)();
  };

  const turnPage = (by) => {
    const [picture, number] = [document.querySelector(".gb-picture img"), document.querySelector("[data-number]")];
    number.textContent = Math.max(1, Number(number.textContent) + by);
    byId("gb-highlights").hidden = number.textContent !== byId("gb-highlights").dataset.page;
    picture.src = picture.src.replace(/\d+\.png$/, `${number.textContent}.png`);
  };

  const arrive = () => {
    const [form, source] = [byId("gb-decision"), byId("gb-source")];
    centre(document.querySelector("#gb-list [aria-current]"), byId("gb-list"));
    centre(source.querySelector("[aria-current]"), source.lastElementChild);
    source.querySelectorAll(".gb-picture").forEach(watchPicture);
    markInGrayBox();
    const isRefused = document.querySelector("#gb-main :is(.gb-error, .gb-field-error)");
    hasTyped = Boolean(isRefused && form?.elements.typed?.value);
    if (form && (isRefused || form.elements.kind)) focusRule();
    else byId("gb-sentence").focus({ preventScroll: true });
    form?.addEventListener("previewed", markInGrayBox);
    form?.addEventListener("input", ({ target }) => (hasTyped ||= target.name !== "alike"));
    if (form && form.elements.typed?.value !== "" && !isRefused) form.dispatchEvent(new Event("cursor")); // asks for the preview
  };

  const focusRule = ({ toReplace } = {}) => {
    const editor = document.querySelector(".gb-ace")?.env.editor;
    if (toReplace && !hasTyped) editor?.selectAll();
    else editor?.navigateFileEnd();
    (editor ?? byId("gb-decision")?.elements.kind)?.focus();
  };

  const show = (page, address) => {
    document.querySelector(".gb-ace")?.env.editor.destroy();
    const [old, fresh] = [document, page].map((each) => each.querySelector(".gb-picture img"));
    const isSamePage = old && old.getAttribute("src") === fresh?.getAttribute("src");
    if (isSamePage) fresh.removeAttribute("src");
    for (const id of PARTS) byId(id).replaceWith(page.getElementById(id));
    if (isSamePage) fresh.replaceWith(old); // fetched again, it would flicker
    for (const strip of document.querySelectorAll(".gb-strip")) strip.remove();
    document.querySelector("#main > :has(.gb-header), #main > .gb-header").after(...page.querySelectorAll(".gb-strip"));
    byId("gb-words").textContent = page.getElementById("gb-words").textContent;
    history.replaceState(null, "", address);
    const form = byId("gb-decision");
    if (form) enhanceForm(form);
    if (form?.elements.typed) replaceWithAce(form.elements.typed);
    arrive();
  };

  // Any other answer, such as the question to sign in again, gets a whole page, by way of `plainly`.
  const go = async (address, options, plainly) => {
    if (isBusy) return;
    isBusy = true;
    const reply = await fetch(address, options).catch(() => null);
    const page = new DOMParser().parseFromString((await reply?.text().catch(() => "")) ?? "", "text/html");
    if (PARTS.every((id) => page.getElementById(id))) show(page, reply.url);
    else plainly();
    isBusy = false;
  };

  const mayLeave = () => !hasTyped || confirm("Leave this item without saving what you wrote?");

  document.addEventListener("click", (event) => {
    const [link, turn] = [event.target.closest("a[data-swap]"), event.target.closest("[data-turn]")];
    if (event.target.closest("[data-zoom], .gb-picture")) {
      document.querySelector(".gb-items").classList.toggle("gb-zoomed");
      showHighlight();
    }
    if (turn) turnPage(Number(turn.dataset.turn));
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    if (mayLeave()) go(link.href, {}, () => location.assign(link.href));
  });

  // A double click's second half would land on the next item's button.
  document.addEventListener("click", (event) => event.detail > 1 && event.target.closest("form[data-swap] button") && event.preventDefault(), true);

  document.addEventListener(
    "submit",
    (event) => {
      const { target: form, submitter } = event;
      if (!("swap" in form.dataset)) return;
      event.preventDefault();
      event.stopPropagation();
      const button = submitter ?? form.querySelector("button");
      go(form.action, { method: "POST", body: new URLSearchParams(new FormData(form, button)) }, () => {
        if (button.name) form.append(Object.assign(document.createElement("input"), { type: "hidden", name: button.name, value: button.value }));
        hasTyped = false;
        form.submit(); // the site answers a repeat as it answered the first
      });
    },
    true,
  );

  document.addEventListener(
    "keydown",
    (event) => {
      const isModified = event.ctrlKey || event.metaKey;
      const isTyping = event.target.matches("textarea, select, input:not([type=checkbox])");
      const isCompleting = document.querySelector(".gb-ace")?.env.editor.completer?.activated;
      const key = event.key.length === 1 && !event.shiftKey ? event.key.toLowerCase() : event.key;
      const button = [...document.querySelectorAll("[data-key]")].find((each) => each.dataset.key === key);
      let action;
      if (key === "Enter" && isModified) action = () => byId("gb-decision")?.requestSubmit();
      else if (key === "Escape" && isTyping && !isCompleting) action = () => byId("gb-sentence").focus();
      else if (isTyping || isModified || event.altKey) return;
      else if (key === "Enter" && event.target.id === "gb-sentence") action = focusRule;
      else if (button) action = () => button.click();
      else if (/^\w$/.test(key)) return focusRule({ toReplace: true }); // the letter then lands in the editor
      else return;
      event.preventDefault();
      event.stopPropagation();
      if (!event.repeat || key.startsWith("Arrow")) action(); // a key that is held down must not settle item after item
    },
    true,
  );

  window.addEventListener("beforeunload", (event) => hasTyped && event.preventDefault());
  window.addEventListener("load", arrive);
}

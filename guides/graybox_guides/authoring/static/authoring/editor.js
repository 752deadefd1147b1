// Ace for the guide language: highlighting, this guide's own completions, and mistakes marked in place.
"use strict";

const KEYWORDS =
  "and|or|not|used|on|when|unless|otherwise|only|required|recommended|optional|repeats|warning|reject|with|because|" +
  "is|has|any|every|no|sent|fact|history|breaks|plus|minus|times|divided by|rounded|within|where|" +
  "the (?:(?:sum|number) of|largest|smallest|earliest|latest|first|last|previous)";

function guideMode() {
  const { Mode } = ace.require("ace/mode/text");
  const { TextHighlightRules } = ace.require("ace/mode/text_highlight_rules");
  const mode = new Mode();
  mode.lineCommentStart = "#";
  mode.HighlightRules = function () {
    this.$rules = {
      start: [
        { token: "string", regex: /^\s*>.*$/ },
        { token: "support.function", regex: /^\s*[A-Z][A-Z0-9]{1,2}[*~]\S*\*.*$/ },
        { token: ["storage", "support.function"], regex: /^(\s*example\s+)([A-Z].*)$/ },
        { token: "comment", regex: /#.*$/ },
        { token: "string", regex: /["“]/, next: "text" },
        { token: "keyword", regex: `(?:${KEYWORDS})(?![\\w-])` },
        { token: "storage", regex: /^\s*[a-z]+(?![\w-])/ },
        { token: "variable", regex: /[A-Z0-9][A-Z0-9*.-]*/ },
        { token: "identifier", regex: /[\w'’-]+/ },
      ],
      text: [{ token: "string", regex: /["”]/, next: "start" }, { defaultToken: "string" }],
    };
  };
  mode.HighlightRules.prototype = Object.create(TextHighlightRules.prototype);
  return mode;
}

function markMistakes(editor) {
  const { Range } = ace.require("ace/range");
  const marks = JSON.parse(document.querySelector("#gb-preview [data-marks]").dataset.marks);
  const session = editor.session;
  for (const marker of Object.values(session.getMarkers())) {
    if (marker.clazz === "gb-mistake") session.removeMarker(marker.id);
  }
  session.setAnnotations(marks.map((mark) => ({ type: "error", ...mark })));
  for (const { row, column, end } of marks.filter((mark) => mark.type !== "warning")) {
    session.addMarker(new Range(row, column, row, Math.max(end, column + 1)), "gb-mistake", "text");
  }
  return marks;
}

function replaceWithAce(textarea) {
  const { form } = textarea;
  const lines = Number(textarea.dataset.ace);
  const words = JSON.parse(document.getElementById("gb-words").textContent);
  const host = Object.assign(document.createElement("div"), { className: "gb-ace" });
  textarea.hidden = true;
  textarea.after(host);
  const editor = ace.edit(host, {
    value: textarea.value,
    mode: guideMode(),
    readOnly: textarea.readOnly,
    tabSize: 2,
    fontSize: 13,
    wrap: true,
    showPrintMargin: false,
    enableKeyboardAccessibility: true,
    textInputAriaLabel: textarea.getAttribute("aria-label") ?? textarea.labels[0].textContent,
    enableBasicAutocompletion: [
      { identifierRegexps: [/[\w*.-]/], getCompletions: (_editor, _session, _at, _prefix, done) => done(null, words) },
    ],
    ...(lines ? { minLines: lines, maxLines: 30 } : {}),
  });
  editor.on("change", () => {
    textarea.value = editor.getValue();
    form.dispatchEvent(new Event("input"));
  });
  editor.selection.on("changeCursor", () => {
    const line = String(editor.getCursorPosition().row + 1);
    if (form.elements.line && form.elements.line.value !== line) {
      form.elements.line.value = line;
      form.dispatchEvent(new Event("cursor"));
    }
  });
  editor.commands.addCommand({ name: "save", bindKey: { win: "Ctrl-S", mac: "Command-S" }, exec: () => form.requestSubmit() });
  form.addEventListener("previewed", () => markMistakes(editor));
  const first = markMistakes(editor).find((mark) => mark.type !== "warning");
  window.addEventListener("load", () => {
    editor.resize(true);
    if (first) editor.gotoLine(first.row + 1, first.column);
    if (lines) editor.focus();
  });
}

document.querySelectorAll("textarea[data-ace]").forEach(replaceWithAce);

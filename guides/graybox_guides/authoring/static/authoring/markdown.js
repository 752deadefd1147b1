// Cells that are pasted from a spreadsheet or from a table in Word arrive with tabs between them. Make them a table.
"use strict";

function asTable(pasted) {
  const rows = pasted.replace(/[\r\n]+$/, "").split(/\r?\n/).map((line) => line.split("\t"));
  const isList = rows.every(([first]) => /^\s*(\S|\w+[.)])?$/.test(first) && !/^\w$/.test(first)); // Word's bullets
  if (rows.length < 2 || isList || rows.some((row) => row.length < 2 || row.length !== rows[0].length)) return null;
  const line = (cells) => `| ${cells.map((cell) => cell.trim().replaceAll("|", "\\|")).join(" | ")} |\n`;
  return `\n\n${[rows[0], rows[0].map(() => "---"), ...rows.slice(1)].map(line).join("")}\n`;
}

for (const field of document.querySelectorAll("[data-markdown]")) {
  field.addEventListener("paste", (event) => {
    const table = asTable(event.clipboardData.getData("text/plain"));
    if (!table) return;
    event.preventDefault();
    document.execCommand("insertText", false, table); // unlike setting the value, this can be undone
  });
}

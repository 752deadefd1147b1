// A file dropped on the form goes up as a file, so that the server can tell its encoding.
"use strict";

const form = document.getElementById("inspect");
form?.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
form?.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  form.elements[event.target.name === "request" ? "request_file" : "file"].files = event.dataTransfer.files;
  form.submit();
});

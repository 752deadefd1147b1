// The form that takes X12: dropping a file on it, and signing in without losing what it holds.
"use strict";

const form = document.getElementById("inspect");

// A dropped file goes up as a file, so that the server can tell its encoding.
form?.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
form?.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  form.elements[event.target.name === "request" ? "request_file" : "file"].files = event.dataTransfer.files;
  form.submit();
});

document.getElementById("sign-in")?.addEventListener("click", (event) => {
  if (!["edi", "file", "request", "request_file"].some((name) => form?.elements[name]?.value)) return;
  event.preventDefault();
  const asked = Object.assign(document.createElement("input"), { type: "hidden", name: "sign-in" });
  form.append(asked);
  form.submit();
  asked.remove(); // going back may restore this page as it is
});

// The box above a list ticks all of it, and the foot says how many are ticked.
"use strict";

{
  const count = () => {
    const status = document.getElementById("gb-ticked");
    if (status) status.textContent = `${document.querySelectorAll("[name=item]:checked").length} ticked`;
  };
  document.addEventListener("change", ({ target }) => {
    if ("all" in target.dataset) {
      for (const box of target.closest("table").querySelectorAll("[name=item]")) box.checked = target.checked;
    }
    count();
  });
  count();
}

// Shows the context menus of the chosen guide. The others are disabled, so that they are not sent.
"use strict";

{
  const guide = document.getElementById("id_guide");
  const showMenus = () => {
    for (const menus of document.querySelectorAll("[data-context-of]")) {
      menus.hidden = menus.disabled = menus.dataset.contextOf !== guide.value;
    }
  };
  guide.addEventListener("change", showMenus);
  window.addEventListener("pageshow", showMenus); // going back restores the choice without a change event
}

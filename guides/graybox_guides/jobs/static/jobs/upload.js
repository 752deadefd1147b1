// Shows the context menus of the chosen guide. The others are disabled, so that they are not sent.
"use strict";

{
  const { form } = document.getElementById("id_guide");
  const update = () => {
    const { guide, partners } = form.elements;
    guide.required = !partners?.checked; // a refusal from the server would make the browser forget the file
    for (const menus of form.querySelectorAll("[data-context-of]")) {
      menus.hidden = menus.disabled = menus.dataset.contextOf !== guide.value;
    }
  };
  form.addEventListener("change", update);
  window.addEventListener("pageshow", update); // going back restores the choices without a change event
}

/** The card that gives a blank form, whose key is part of the route. */
import { remember } from "./choices.js";

const form = document.querySelector("[data-blank-forms] form");
remember(form);
form.addEventListener("submit", () => {
  form.action = form.action.replace(/[\w-]+(?=\.xlsx$)/, form.elements.namedItem("form").value);
});

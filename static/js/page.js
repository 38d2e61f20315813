/** What every page does: the time zone, the sidebar, menus, confirmations and copy buttons. */
import { cancelButton, notify, openDialog } from "./lib/dialog.js";
import { h } from "./lib/dom.js";

const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
document.cookie = `zone=${zone}; path=/; max-age=31536000; samesite=lax`;

const wide = matchMedia("(width > 800px)").matches;
document.body.classList.toggle("sidebar-toggled", wide && localStorage.getItem("sidebar") === "hidden");

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-toggle-sidebar]")) {
    const toggled = document.body.classList.toggle("sidebar-toggled");
    if (wide) localStorage.setItem("sidebar", toggled ? "hidden" : "shown");
  }
  if (event.target.closest("[data-print]")) print();
  const source = event.target.closest("[data-copy]")?.dataset.copy;
  if (source) {
    // The clipboard API is missing on plain HTTP.
    document.querySelector(source).select();
    if (document.execCommand("copy")) notify(gettext("Copied."));
  }
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(event.target) || event.target.closest("a.menu-item, button.menu-item")) menu.open = false;
  }
});

document.addEventListener("keydown", (event) => {
  const menu = event.key === "Escape" && document.querySelector("details.menu[open]");
  if (!menu) return;
  menu.open = false;
  menu.querySelector("summary").focus();
});

const confirmed = new WeakSet();
document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (!form.dataset.confirm || confirmed.delete(form)) return;
  event.preventDefault();
  const label = submitter.textContent.trim();
  const buttons = [cancelButton(), { label, value: true, style: "danger" }];
  if (await openDialog({ title: label, body: h("p", {}, form.dataset.confirm), buttons })) {
    confirmed.add(form);
    form.requestSubmit(submitter);
  }
});

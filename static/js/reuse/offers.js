/** The list of a foundation's offers: ticking all, and keeping one's place through the reload after each decision. */
const form = document.getElementById("offers");
const PLACE = `offers-place:${location.pathname}`;

if (form) {
  const ticks = [...form.querySelectorAll("[name=ids]")];
  const all = form.querySelector("[data-tick-all]");
  const update = () => {
    const count = ticks.filter((tick) => tick.checked).length;
    all.checked = count === ticks.length;
    all.indeterminate = count > 0 && !all.checked;
    for (const button of form.querySelectorAll("[value=ticked]")) button.disabled = !count;
  };
  form.addEventListener("change", ({ target }) => {
    if (target === all) for (const tick of ticks) tick.checked = all.checked;
    update();
  });
  update();

  const bodies = [...form.querySelectorAll("tbody")];
  form.addEventListener("submit", ({ submitter }) => {
    const place = bodies.indexOf(submitter.closest("tbody"));
    if (place >= 0) sessionStorage.setItem(PLACE, place);
  });
  const place = sessionStorage.getItem(PLACE);
  sessionStorage.removeItem(PLACE);
  if (place !== null) (ticks[Number(place)] ?? ticks.at(-1)).focus();
}

/** Runs a worksheet's sensitivity analysis, and shows the result. */
import { api } from "../lib/api.js";
import { JobPanel } from "../lib/jobs.js";

const form = document.querySelector("[data-resampling]");
// Pressed before this script has run, the button would only reload the page.
if (form) form.querySelector("button").disabled = false;

form?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const [button, problem] = [form.querySelector("button"), form.querySelector(".field-error")];
  const panel = new JobPanel();
  form.append(panel.element);
  button.disabled = problem.hidden = true;
  try {
    const { job } = await api("POST", form.dataset.resampling, Object.fromEntries(new FormData(form)));
    await panel.follow(job, gettext("Resampling the experts"));
    location.hash = "sensitivity-section";
    location.reload();
  } catch (error) {
    Object.assign(problem, { textContent: error.message, hidden: false });
  } finally {
    panel.element.remove();
    button.disabled = false;
  }
});

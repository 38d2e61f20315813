/** Makes a new AP table, and opens it. */
import { api } from "../lib/api.js";

const form = document.getElementById("new-table");
form?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const sent = Object.fromEntries([...new FormData(form)].filter(([, value]) => value));
  try {
    const { key } = await api("POST", `projects/${form.dataset.project}/ap-tables/`, sent);
    location.assign(`${location.pathname}${key}/`);
  } catch (error) {
    form.querySelector("[role=alert]").textContent = error.message;
  }
});

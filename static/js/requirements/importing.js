/** Opens the page's import dialog. Pasted cells go to the preview as a file would. */
const dialog = document.getElementById("importer");
const pasted = document.getElementById("pasted");
const preview = document.getElementById("preview");

document.getElementById("import")?.addEventListener("click", () => dialog.showModal());
pasted?.addEventListener("input", () => (preview.disabled = !pasted.value.trim()));
preview?.addEventListener("click", () => {
  const transfer = new DataTransfer();
  // Naming the separator keeps the commas of a single column from being taken for one.
  const cells = `sep=\t\n${pasted.value}`;
  transfer.items.add(new File([cells], `${gettext("Pasted cells")}.tsv`));
  const input = dialog.querySelector("input[type=file]");
  input.files = transfer.files;
  input.dispatchEvent(new Event("change"));
});

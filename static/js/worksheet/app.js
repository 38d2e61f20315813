/** The parts of the worksheet page, put together. Code outside this folder uses sheet.js. */
import { h } from "../lib/dom.js";
import { Live } from "../lib/live.js";
import { Access } from "./actions/access.js";
import { keepAddress, openingView } from "./actions/address.js";
import { Clipboard } from "./actions/clipboard.js";
import { Commands } from "./actions/commands.js";
import { Edits } from "./actions/edits.js";
import { addStandardCommands } from "./actions/standard.js";
import { Structure } from "./actions/structure.js";
import { Editor } from "./grid/editor.js";
import { Grid } from "./grid/grid.js";
import { Keyboard } from "./grid/keyboard.js";
import { Mouse } from "./grid/mouse.js";
import { Selection } from "./grid/selection.js";
import { History } from "./model/history.js";
import { Outbox } from "./model/outbox.js";
import { Refusals } from "./model/refusals.js";
import { Shelf } from "./model/shelf.js";
import { Store } from "./model/store.js";
import { Sync, readRecords } from "./model/sync.js";
import { View } from "./model/view.js";
import { Assist } from "./ui/assist.js";
import { cellBar } from "./ui/cellbar.js";
import { Find } from "./ui/find.js";
import { Menus } from "./ui/menus.js";
import { SidePanel } from "./ui/panel.js";
import { Presence } from "./ui/presence.js";
import { connectionBanner, emptyState, statusBar } from "./ui/status.js";
import { toolbar } from "./ui/toolbar.js";
import { Tray } from "./ui/tray.js";

export class App {
  /** @type {WeakSet<import("./model/outbox.js").Write>} Writes whose sender explains a refusal itself. */
  awaited = new WeakSet();

  /**
   * @param {HTMLElement} root
   * @param {any} config What apps/failures/grid.py gives the page.
   */
  constructor(root, config) {
    this.config = config;
    this.#makeModel(config);
    this.#makeGrid(root);
    this.#makePage(root);
    this.outbox.resume();
    keepAddress(this);
    this.grid.draw();
    this.editor.focus();
    root.dataset.state = "editable";
    this.sync.loaded.then(() => (root.dataset.state = "loaded"));
  }

  /**
   * Sends a write to one of this worksheet's routes, as a step that can be undone.
   * @param {import("./model/outbox.js").Request} request Its path is under the worksheet's.
   * @param {{row: string, field: string}} [cell] Where undoing it takes the cursor.
   */
  send(request, cell) {
    return this.history.send({ ...request, path: `worksheets/${this.store.worksheet.id}/${request.path}` }, cell);
  }

  /**
   * Puts the cursor in a cell, lifting the filters if they hide its row.
   * @param {string} id
   * @param {string | null} [key] The column stays where this names none.
   * @param {{middle?: boolean}} [options] With `middle`, the rows after it come into sight too.
   * @returns {boolean} False where there is no such row.
   */
  goTo(id, key, { middle = false } = {}) {
    const { view, selection, grid } = this;
    const line = view.line(id);
    if (!line) return false;
    this.editor.finish();
    if (line.index < 0) view.update({ quick: [], filters: {} });
    if (view.state.hidden.includes(key)) view.update({ hidden: view.state.hidden.filter((each) => each !== key) });
    const at = view.columns.findIndex((column) => column.key === key);
    selection.moveTo({ index: line.index, at: at < 0 ? selection.active.at : at });
    grid.reveal({ ...selection.active, middle });
    return true;
  }

  #makeModel({ snapshot }) {
    const shelf = (name) => new Shelf(this.config.user.id, snapshot.worksheet.id, name);
    this.shelf = shelf("settings");
    this.store = new Store(this.config, readRecords(snapshot));
    this.live = new Live(snapshot.project.id, snapshot.revision);
    this.sync = new Sync(this.store, this.live);
    this.outbox = new Outbox(shelf("outbox"), this.store, this.live);
    this.refusals = new Refusals(shelf("refused"));
    this.history = new History(this.outbox, snapshot.worksheet.id);
    this.view = new View(this.store, openingView(this.shelf));
    this.access = new Access(this);
    this.view.editable = this.access.canEdit;
  }

  #makeGrid(root) {
    this.selection = new Selection(this.view);
    this.grid = new Grid(this.view, this.selection, root);
    this.edits = new Edits(this);
    this.editor = new Editor(this);
    this.structure = new Structure(this);
    this.clipboard = new Clipboard(this);
    this.commands = new Commands(this);
    this.keyboard = new Keyboard(this);
    this.mouse = new Mouse(this);
    addStandardCommands(this);
    this.store.on("rows", () => this.grid.refresh());
    const showAccess = () => {
      const { canEdit } = this.access;
      this.editor.input.readOnly = !canEdit;
      this.grid.element.ariaReadOnly = String(!canEdit);
      this.grid.element.ariaLabel = this.store.worksheet.name;
      this.view.editable = canEdit;
    };
    this.access.on("change", showAccess);
    showAccess();
  }

  #makePage(root) {
    this.menus = new Menus(this);
    this.assist = new Assist(this);
    this.find = new Find(this);
    this.tray = new Tray(this);
    this.presence = new Presence(this);
    this.panel = new SidePanel(this);
    const floating = [emptyState(this), this.editor.input, this.assist.element, this.tray.element];
    const stage = h("div", { class: "sheet-stage" }, this.grid.element, floating);
    const bars = h("div", { class: "sheet-bars" }, cellBar(this), connectionBanner(this));
    const main = h("div", { class: "sheet-main" }, bars, stage, this.find.element);
    // Buttons leave the focus in the grid, so it is not its loss that ends an edit.
    root.addEventListener("mousedown", ({ target }) => target.closest(".tool") && this.editor.finish());
    root.replaceChildren(toolbar(this), h("div", { class: "sheet-body" }, main, this.panel.element), statusBar(this));
  }
}

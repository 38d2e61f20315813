/** Runs before each page's own scripts, and gives the walk `examine`. */
(() => {
  const LEFT_ALONE = "[data-print], [data-toggle-sidebar], [data-export], [data-format]";
  const violations = [];
  addEventListener("securitypolicyviolation", (event) => {
    violations.push(`policy: ${event.effectiveDirective} ${event.blockedURI} at ${event.sourceFile}:${event.lineNumber}`);
  });

  let asking = 0;
  for (const [owner, name] of [[globalThis, "fetch"], [Response.prototype, "json"], [Response.prototype, "text"]]) {
    const ask = owner[name];
    owner[name] = function (...request) {
      asking++;
      return ask.apply(this, request).finally(() => asking--);
    };
  }

  // Before the page's modules run. Plotly takes longer than all the rest of a page.
  document.addEventListener("readystatechange", () => {
    if (window.name !== "no charts") return;
    for (const each of document.querySelectorAll(".report-chart")) each.classList.remove("report-chart");
  });

  const undrawn = () => [...document.querySelectorAll(".report-chart:not(.report-drawn)")].some((each) => each.checkVisibility());
  const moving = () => document.getAnimations().some((each) => each.playState === "running" && each.effect.getComputedTiming().endTime < 1000);

  /** Whether requests ended and charts were drawn in time. */
  globalThis.settle = async () => {
    const deadline = performance.now() + 30_000;
    await document.fonts.ready;
    for (let calm = 0; calm < 2; calm = asking || undrawn() || moving() ? 0 : calm + 1) {
      if (performance.now() > deadline) return false;
      await new Promise((next) => setTimeout(next, 15));
    }
    return true;
  };

  /** @param {string | null} part A selector, for when the rest of the page has been examined already. */
  async function serious(part, quick) {
    if (!globalThis.axe) globalThis.loadAxe();
    const { axe } = globalThis;
    const grave = ({ impact }) => impact === "serious" || impact === "critical";
    const rules = axe._audit.rules.filter((rule) => rule.enabled && grave(rule) && !rule.tags.includes("experimental"));
    const runOnly = rules.map(({ id }) => id).filter((id) => !quick || id !== "color-contrast");
    const options = { runOnly, resultTypes: ["violations"], preload: false };
    const found = await axe.run(part ?? document, options);
    return found.violations.map(({ id, nodes }) => {
      const [first] = nodes;
      const why = [...first.any, ...first.all, ...first.none][0].message;
      return `axe: ${id} (${nodes.length}) ${first.target} ${first.html.slice(0, 160)} ${why}`;
    });
  }

  const pressed = new Set();
  /** Gives the name of the button, or null when none is left. */
  globalThis.pressNext = () => {
    for (const button of document.querySelectorAll("button[type=button]:enabled, details.menu > summary")) {
      const name = (button.ariaLabel || button.textContent.trim() || button.title).slice(0, 40);
      const kind = button.closest("td, li") ? button.className : name;
      if (pressed.has(kind) || !button.checkVisibility() || button.matches(LEFT_ALONE)) continue;
      pressed.add(kind);
      button.click();
      return name;
    }
    return null;
  };
  globalThis.opened = (selector) => [...document.querySelectorAll(selector)].some((each) => each.checkVisibility());
  globalThis.closeAll = () => {
    for (const dialog of document.querySelectorAll("dialog[open]")) dialog.close();
    for (const menu of document.querySelectorAll("details.menu[open]")) menu.open = false;
  };

  /** The time of axe-core grows with the page: this drops what lies inside pictures, and all but the first rows. */
  function thinOut() {
    const repeated = ".report-paper > *, [role=img] > *, tbody > tr:nth-child(n + 4), [role=row]:nth-child(n + 4), .mx-cell";
    for (const each of document.querySelectorAll(repeated)) each.remove();
  }

  globalThis.examine = async ({ part, quick }) => {
    const faults = (await globalThis.settle()) ? [] : ["never settles"];
    const root = document.documentElement;
    if (root.scrollWidth > root.clientWidth) faults.push(`wider than the window: ${root.scrollWidth}px`);
    for (const each of document.querySelectorAll("[x-m]")) faults.push(`typed markup became ${each.outerHTML.slice(0, 120)}`);
    // A bar shows what was typed when the pointer rests on it.
    for (const chart of document.querySelectorAll(".report-drawn:not(.report-xy) .report-plot")) {
      globalThis.Plotly.Fx.hover(chart, [{ curveNumber: 0, pointNumber: 0 }]);
    }
    const shown = [];
    const texts = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) if (!texts.currentNode.parentElement.matches("script")) shown.push(texts.currentNode.data);
    const charts = [...document.querySelectorAll(".report-plot text")].map((each) => each.textContent);
    if (quick) thinOut();
    faults.push(...(await serious(part, quick)), ...violations.splice(0));
    return { faults, text: shown.join(" "), charts: charts.join(" ") };
  };
})();

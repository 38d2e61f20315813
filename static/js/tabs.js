/** Moves the tabs that the top bar has no room for into its "More" menu. The open tab always stays. */

const TITLE_ROOM = 180;

const bar = document.querySelector(".tabs:has(.tabs-more)");
const more = bar.querySelector(".tabs-more");
const tabs = [...bar.querySelectorAll(":scope > a")];
const folding = tabs.slice(1).reverse();
folding.sort((a, b) => ("foldsFirst" in b.dataset) - ("foldsFirst" in a.dataset));

function fit() {
  const topbar = bar.parentElement;
  const title = topbar.querySelector("h1");
  for (const tab of tabs) tab.classList.remove("menu-item");
  more.before(...tabs);
  more.hidden = true;
  const crowded = () =>
    topbar.scrollWidth > topbar.clientWidth || title.clientWidth < Math.min(title.scrollWidth, TITLE_ROOM);
  for (const tab of folding) {
    if (!crowded()) break;
    if (tab.hasAttribute("aria-current")) continue;
    more.hidden = false;
    tab.classList.add("menu-item");
    more.querySelector(".menu-list").append(...tabs.filter((each) => each.matches(".menu-item")));
  }
}

const observer = new ResizeObserver(() => requestAnimationFrame(fit));
observer.observe(bar.parentElement);
observer.observe(bar.parentElement.querySelector(".topbar-tools"));
document.fonts.ready.then(fit);
fit();

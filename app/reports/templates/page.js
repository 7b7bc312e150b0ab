"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

// "ä_{x:n|}" is found by "a_x:n", and "Jiménez" by "jimenez".
const plain = (text) =>
  text.normalize("NFKD").replace(/[\u0300-\u036f{}\\]/g, "").toLowerCase();

function startFiltering() {
  const search = document.getElementById("search");
  if (!search) return;
  const items = all("[data-search]").map((element) => ({
    element,
    text: plain(element.dataset.search),
  }));
  const filters = all("[data-filter]");
  let kind = "";

  function update() {
    const words = plain(search.value).split(/\s+/);
    for (const { element, text } of items) {
      const wanted = !kind || element.dataset.kind === kind;
      element.hidden = !(wanted && words.every((word) => text.includes(word)));
    }
    for (const group of all("[data-group]")) {
      group.hidden = !group.querySelector("[data-search]:not([hidden])");
    }
    for (const button of filters) {
      button.setAttribute("aria-pressed", button.dataset.filter === kind);
    }
    document.getElementById("nothing").hidden = items.some(({ element }) => !element.hidden);
  }

  search.addEventListener("input", update);
  for (const button of filters) {
    button.addEventListener("click", () => {
      kind = button.dataset.filter === kind ? "" : button.dataset.filter;
      update();
    });
  }
  // A link must reach its target even when a search has hidden it.
  for (const link of all('a[href^="#"]')) {
    link.addEventListener("click", () => {
      if (!document.getElementById(link.hash.slice(1))?.closest("[hidden]")) return;
      search.value = kind = "";
      update();
    });
  }
  update();
}

// Browsers give the clipboard only to secure pages; the older command works on the others.
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const area = Object.assign(document.createElement("textarea"), { value: text });
    area.style.position = "fixed";
    document.body.append(area);
    area.select();
    const copied = document.execCommand("copy");
    area.remove();
    return copied;
  }
}

function startCopying() {
  for (const button of all("[data-copy]")) {
    const label = button.textContent;
    button.addEventListener("click", async () => {
      button.textContent = (await copy(button.dataset.copy)) ? "Copied" : "Not copied";
      setTimeout(() => (button.textContent = label), 1500);
    });
  }
}

// Only a font made for mathematics can stretch a bracket.
function hasMathFont() {
  const probe = document.createElement("div");
  probe.innerHTML =
    '<math><mo stretchy="true">(</mo><mspace height="60px" depth="60px"></mspace></math>';
  document.body.append(probe);
  const stretched = probe.querySelector("mo").getBoundingClientRect().height > 60;
  probe.remove();
  return stretched;
}

document.documentElement.classList.add("scripted");
document.documentElement.classList.toggle("no-math-font", !hasMathFont());
startFiltering();
startCopying();

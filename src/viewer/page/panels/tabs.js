// The row of tabs over the code.

import { element, make } from "../dom.js";

/** @typedef {{name: string, panel: string, severity?: string, isUnsaved?: boolean}} TabLabel */

const list = element("tab-list");

export class TabRow {
  #shown = "";
  #chosen;

  /** @param {(name: string) => void} chosen */
  constructor(chosen) {
    this.#chosen = chosen;
    list.addEventListener("keydown", (event) => {
      const tabs = [...list.querySelectorAll("button")];
      const at = tabs.findIndex((tab) => tab.matches(":focus"));
      const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      tabs.at(to)?.focus();
      tabs.at(to)?.click();
    });
  }

  /**
   * @param {TabLabel[]} labels
   * @param {string} selected
   */
  show(labels, selected) {
    const names = JSON.stringify(labels.map(({ name }) => name));
    // The buttons stay while their names do, and so keep the focus.
    if (names !== this.#shown) list.replaceChildren(...labels.map((label) => this.#button(label)));
    this.#shown = names;
    for (const [index, button] of list.querySelectorAll("button").entries()) {
      const { name, severity, isUnsaved } = labels[index];
      const isNew = name === selected && button.ariaSelected !== "true";
      button.ariaSelected = String(name === selected);
      button.tabIndex = name === selected ? 0 : -1;
      button.className = [severity, isUnsaved && "unsaved"].filter(Boolean).join(" ");
      button.title = [severity && `Has ${severity}s`, isUnsaved && "Unsaved"].filter(Boolean).join(". ");
      if (isNew) button.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
  }

  /** @param {TabLabel} label */
  #button({ name, panel }) {
    const button = Object.assign(make("button", "", name), { type: "button", role: "tab" });
    button.dataset.name = name;
    button.setAttribute("aria-controls", panel);
    button.addEventListener("click", () => this.#chosen(name));
    return button;
  }
}

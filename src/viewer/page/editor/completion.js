// The list of words that the one at the caret could become: built-ins first, then the text's own.

import { make } from "../dom.js";
import { type } from "./commands.js";
import { GLSL_WORDS, TETRA_WORDS } from "./vocabulary.js";

/** @import { CodeView } from "./code-view.js" */
/** @import { Word } from "./vocabulary.js" */

const MOST_OFFERED = 8;
/** The list opens by itself after this many letters. */
const EAGER_LENGTH = 2;

export class Completion {
  #view;
  #list = Object.assign(make("ul", ""), { id: "completions", role: "listbox", hidden: true });
  /** @type {Word[]} */
  #offered = [];
  #chosen = 0;
  #start = 0;
  #caret = 0;

  /** @param {CodeView} view */
  constructor(view) {
    this.#view = view;
    view.area.after(this.#list);
    for (const event of ["blur", "pointerdown", "wheel"]) {
      view.area.addEventListener(event, () => this.close(), { passive: true });
    }
  }

  get isOpen() {
    return !this.#list.hidden;
  }

  close() {
    if (!this.isOpen) return;
    this.#list.hidden = true;
    this.#view.area.removeAttribute("aria-activedescendant");
  }

  /**
   * @param {string} code The text, with its comments blanked.
   * @param {boolean} isAsked Whether the user asked for the list, and did not just type.
   */
  offer(code, isAsked) {
    const { area, isGlsl, text } = this.#view;
    this.#caret = area.selectionEnd;
    const before = code.slice(Math.max(0, this.#caret - 80), this.#caret);
    const typed = /[$\w]*$/.exec(before)?.[0] ?? "";
    const isInComment = text[this.#caret - 1] !== code[this.#caret - 1];
    const isMember = before.at(-1 - typed.length) === ".";
    if (isInComment || isMember || typed.length < (isAsked ? 0 : EAGER_LENGTH)) return this.close();
    this.#start = this.#caret - typed.length;
    const known = new Map(isGlsl ? GLSL_WORDS : TETRA_WORDS);
    for (const { 0: word, index } of code.matchAll(/(?<![\w.])[$A-Za-z_]\w*/g)) {
      if (index !== this.#start && !known.has(word)) known.set(word, "");
    }
    // A word that is complete is left alone, so that Enter breaks the line.
    if (!isAsked && known.has(typed)) return this.close();
    const fitting = [...known].filter(([word]) => word.toLowerCase().startsWith(typed.toLowerCase()));
    /** @param {Word} entry */
    const rank = ([word, hint]) => (word.startsWith(typed) ? 0 : 200) + (hint ? 0 : 100) + word.length;
    this.#offered = fitting.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_OFFERED);
    if (this.#offered.length === 0) return this.close();
    this.#show(0);
  }

  /**
   * Says whether the key was the list's.
   * @param {KeyboardEvent} event
   */
  press({ key, shiftKey }) {
    if (!this.isOpen) return false;
    const move = { ArrowDown: 1, ArrowUp: this.#offered.length - 1 }[key];
    if (move !== undefined) this.#show((this.#chosen + move) % this.#offered.length);
    else if ((key === "Enter" || key === "Tab") && !shiftKey) this.#accept(this.#chosen);
    else if (key === "Escape") this.close();
    else {
      if (/^(?:Arrow|Page|Home|End)/.test(key)) this.close();
      return false;
    }
    return true;
  }

  /** @param {number} index */
  #accept(index) {
    type(this.#view.area, this.#offered[index][0], this.#start, this.#caret);
  }

  /** @param {number} chosen */
  #show(chosen) {
    const [list, { area }] = [this.#list, this.#view];
    this.#chosen = chosen;
    const items = this.#offered.map(([word, hint], index) => {
      const item = make("li", "", make("span", "word", word), make("span", "hint", hint));
      item.addEventListener("pointerdown", (event) => {
        event.preventDefault();
        this.#accept(index);
      });
      return Object.assign(item, {
        id: `completion-${index}`,
        role: "option",
        ariaSelected: String(index === chosen),
      });
    });
    list.replaceChildren(...items);
    list.hidden = false;
    area.setAttribute("aria-activedescendant", items[chosen].id);
    const { left, top } = this.#view.placeOf(this.#start);
    const above = top - items[0].offsetHeight - list.offsetHeight;
    list.style.left = `${Math.max(0, Math.min(left, area.offsetLeft + area.clientWidth - list.offsetWidth))}px`;
    list.style.top = `${top + list.offsetHeight > area.clientHeight && above > 0 ? above : top}px`;
  }
}

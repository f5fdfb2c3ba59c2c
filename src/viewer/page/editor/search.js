// The bar that finds and replaces in the open tab.

import { element, find } from "../dom.js";
import { type } from "./commands.js";

/** @import { CodeView, Span } from "./code-view.js" */

/** More than this in sight, as on a minified line, are not all set off. */
const MOST_SHOWN = 500;

const wanted = find("find", HTMLInputElement);
const replacement = find("replacement", HTMLInputElement);

/** @param {string} id */
const isOn = (id) => element(id).ariaPressed === "true";

export class Search {
  #view;
  /** @type {RegExpExecArray[]} */
  #matches = [];

  /** @param {CodeView} view */
  constructor(view) {
    this.#view = view;
    const again = () => {
      this.refresh();
      this.#go(view.area.selectionStart, 1);
    };
    wanted.addEventListener("input", again);
    for (const id of ["match-case", "whole-word", "use-pattern"]) {
      element(id).addEventListener("click", () => {
        element(id).ariaPressed = String(!isOn(id));
        again();
      });
    }
    element("find-next").addEventListener("click", () => this.step(1));
    element("find-previous").addEventListener("click", () => this.step(-1));
    element("replace-one").addEventListener("click", () => this.#replace());
    element("replace-all").addEventListener("click", () => this.#replaceAll());
    element("close-search").addEventListener("click", () => this.close());
    element("search").addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.close();
      else if (event.key === "Enter" && event.target === wanted) this.step(event.shiftKey ? -1 : 1);
      else if (event.key === "Enter" && event.target === replacement) this.#replace();
      else return;
      event.preventDefault();
    });
  }

  get isOpen() {
    return !element("search").hidden;
  }

  /** @param {boolean} toReplace */
  open(toReplace) {
    const { value, selectionStart, selectionEnd } = this.#view.area;
    const selected = value.slice(selectionStart, selectionEnd);
    if (selected && !selected.includes("\n") && !this.#current) wanted.value = selected;
    element("search").hidden = false;
    const field = toReplace && wanted.value ? replacement : wanted;
    field.focus();
    field.select();
    this.refresh();
  }

  close() {
    element("search").hidden = true;
    this.#view.area.focus();
    this.refresh();
  }

  /** Looks again, after the text or the question has changed. */
  refresh() {
    const pattern = this.isOpen && wanted.value ? this.#pattern() : undefined;
    if (!pattern && this.#matches.length === 0) return this.#count();
    this.#matches = pattern ? [...this.#view.text.matchAll(pattern)].filter(([text]) => text) : [];
    this.#count();
    this.#view.redraw();
  }

  /** @param {1 | -1} direction */
  step(direction) {
    const { selectionStart, selectionEnd } = this.#view.area;
    this.#go(direction > 0 ? selectionEnd : selectionStart, direction);
  }

  /**
   * @param {number} start
   * @param {number} end
   * @returns {Span[]}
   */
  spansIn(start, end) {
    const current = this.#current;
    const inSight = this.#matches.filter(({ index }) => index >= start && index < end).slice(0, MOST_SHOWN);
    return inSight.map((match) => ({
      start: match.index,
      end: match.index + match[0].length,
      kind: match === current ? "match current" : "match",
    }));
  }

  /** Nothing, if the user's own pattern is not one. */
  #pattern() {
    const source = isOn("use-pattern") ? wanted.value : wanted.value.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    try {
      return new RegExp(
        isOn("whole-word") ? `(?<!\\w)(?:${source})(?!\\w)` : source,
        isOn("match-case") ? "gm" : "gim",
      );
    } catch {
      return undefined;
    }
  }

  /** The match that is selected. */
  get #current() {
    const { selectionStart, selectionEnd } = this.#view.area;
    return this.#matches.find(
      ({ index, 0: text }) => index === selectionStart && index + text.length === selectionEnd,
    );
  }

  #count() {
    if (!this.isOpen) return;
    const [total, current] = [this.#matches.length, this.#current];
    const count = current ? `${this.#matches.indexOf(current) + 1} of ${total}` : `${total || "none"} found`;
    element("found").textContent = !wanted.value ? "" : this.#pattern() ? count : "not a pattern";
  }

  /**
   * Selects the next match, going round at either end.
   * @param {number} from
   * @param {1 | -1} direction
   */
  #go(from, direction) {
    const matches = this.#matches;
    const match =
      direction > 0
        ? (matches.find(({ index }) => index >= from) ?? matches.at(0))
        : (matches.findLast(({ index }) => index < from) ?? matches.at(-1));
    if (match) this.#view.select(match.index, match.index + match[0].length);
    this.#count();
  }

  /**
   * With a pattern, `$1` stands for a group and `$&` for the whole match.
   * @param {RegExpExecArray} match
   */
  #replacementOf(match) {
    if (!isOn("use-pattern")) return replacement.value;
    return replacement.value.replace(/\$([$&1-9])/g, (_, mark) =>
      mark === "$" ? mark : (match[mark === "&" ? 0 : Number(mark)] ?? ""),
    );
  }

  #replace() {
    const match = this.#current;
    if (match) type(this.#view.area, this.#replacementOf(match));
    this.step(1);
  }

  #replaceAll() {
    const [{ area, text }, matches] = [this.#view, this.#matches];
    if (matches.length === 0) return;
    let [replaced, done] = ["", matches[0].index];
    for (const match of matches) {
      replaced += text.slice(done, match.index) + this.#replacementOf(match);
      done = match.index + match[0].length;
    }
    type(area, replaced, matches[0].index, done);
    element("found").textContent = `${matches.length} replaced`;
  }
}

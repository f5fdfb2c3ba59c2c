// Text with colours, line numbers and marks. The browser's own textarea does the editing, and only the
// lines in sight are coloured, so a long file costs little.

import { make } from "./dom.js";
import { Highlighter } from "./highlight.js";

/** @typedef {{classes?: string, remark?: string, number?: string}} Mark */

/** As in code.css. */
const LINE_HEIGHT = 20;

export class CodeView {
  area = make("textarea", "");
  #rows = make("div", "rows");
  #lines = [""];
  #highlighter = new Highlighter(this.#lines);
  /** @type {(line: number, text: string) => Mark} */
  #markOf;

  /**
   * @param {HTMLElement} container
   * @param {(line: number, text: string) => Mark} markOf Lines count from 1.
   */
  constructor(container, markOf = () => ({})) {
    this.#markOf = markOf;
    const { area } = this;
    Object.assign(area, { wrap: "off", spellcheck: false, autocapitalize: "off", autocomplete: "off" });
    area.readOnly = true;
    area.setAttribute("aria-label", container.getAttribute("aria-label") ?? "");
    this.#rows.setAttribute("aria-hidden", "true");
    container.append(this.#rows, area);
    area.addEventListener("input", () => this.#split());
    area.addEventListener("scroll", () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(area);
  }

  get text() {
    return this.area.value;
  }

  /** Keeps the caret and the scroll position. */
  set text(text) {
    const { area } = this;
    if (text === area.value) return;
    const { selectionStart, scrollTop, scrollLeft } = area;
    area.value = text;
    area.setSelectionRange(selectionStart, selectionStart);
    area.scrollTo(scrollLeft, scrollTop);
    this.#split();
  }

  /** @param {number} number From 1. */
  line(number) {
    return this.#lines[number - 1] ?? "";
  }

  /**
   * Puts the caret at a place, and brings it into sight.
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    const start = this.#lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    this.area.focus();
    this.area.setSelectionRange(start + column - 1, start + column - 1);
    this.area.scrollTo(0, line * LINE_HEIGHT - this.area.clientHeight / 2);
  }

  redraw() {
    const { scrollTop, scrollLeft, clientHeight } = this.area;
    const first = Math.max(0, Math.floor(scrollTop / LINE_HEIGHT) - 1);
    const inSight = this.#lines.slice(first, first + Math.ceil(clientHeight / LINE_HEIGHT) + 2);
    this.#rows.replaceChildren(...inSight.map((text, offset) => this.#row(first + offset, text)));
    this.#rows.style.translate = `0 ${first * LINE_HEIGHT - scrollTop}px`;
    this.#rows.style.setProperty("--scroll", `${-scrollLeft}px`);
  }

  #split() {
    this.#lines = this.area.value.split("\n");
    this.#highlighter = new Highlighter(this.#lines);
    this.redraw();
  }

  /**
   * @param {number} index
   * @param {string} text
   */
  #row(index, text) {
    const { classes = "", remark, number = String(index + 1) } = this.#markOf(index + 1, text);
    const tokens = this.#highlighter
      .tokens(index)
      .map(([part, kind]) => (kind ? make("span", kind, part) : part));
    if (remark) tokens.push(make("span", "remark", remark));
    return make(
      "div",
      `row ${classes}`,
      make("span", "line-number", number),
      make("span", "text", ...tokens),
    );
  }
}

// Text with colours, line numbers and marks. The browser's own textarea does the editing, and only the
// lines in sight are coloured, so a long file costs little.

import { make } from "../dom.js";
import { Highlighter, isGlsl } from "./highlight.js";

/** @typedef {{classes?: string, remark?: string, number?: string, share?: number}} Mark Of a line. */
/** @typedef {{start: number, end: number, kind: string}} Span Offsets in the text, and a class in code.css. */

/** As in code.css. */
const LINE_HEIGHT = 20;

/** A smaller share of the time is not worth a mark. */
const LEAST_SHARE = 0.01;

export class CodeView {
  area = make("textarea", "");
  /** Whether the text is known to be GLSL, as a pass's is. Otherwise it is judged by its look. */
  isAlwaysGlsl = false;
  isGlsl = false;
  /** @type {(start: number, end: number) => Span[]} What to set off between two offsets. */
  spansIn = () => [];
  #rows = make("div", "rows");
  #lines = [""];
  /** Each line's offset. */
  #starts = [0];
  #highlighter = new Highlighter(this.#lines, false);
  #isStale = false;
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

  /**
   * Puts the caret at a place, and brings it into sight.
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    const offset = (this.#starts[line - 1] ?? this.text.length) + column - 1;
    this.area.focus();
    this.select(offset, offset);
  }

  /**
   * Selects a stretch of the text, and scrolls if its end is out of sight.
   * @param {number} start
   * @param {number} end
   */
  select(start, end) {
    const { area } = this;
    area.setSelectionRange(start, end);
    const top = this.#lineAt(end) * LINE_HEIGHT;
    if (top < area.scrollTop || top + 2 * LINE_HEIGHT > area.scrollTop + area.clientHeight) {
      area.scrollTop = top - area.clientHeight / 2;
    }
    this.redraw();
    const { left } = this.placeOf(end);
    if (left < area.offsetLeft || left > area.offsetLeft + area.clientWidth - LINE_HEIGHT) {
      area.scrollLeft += left - area.offsetLeft - area.clientWidth / 2;
    }
  }

  /**
   * Where the bottom left of a character is in the view. Its line must be in sight.
   * @param {number} offset
   */
  placeOf(offset) {
    const index = this.#lineAt(offset);
    const ruler = make("span", "ruler", this.#lines[index].slice(0, offset - this.#starts[index]));
    this.#rows.append(ruler);
    const left = this.area.offsetLeft + ruler.offsetWidth - this.area.scrollLeft;
    ruler.remove();
    return { left, top: this.#rows.offsetTop + (index + 1) * LINE_HEIGHT - this.area.scrollTop };
  }

  /** One edit asks for this several times, and each drawing lays the page out. */
  redraw() {
    if (this.#isStale) return;
    this.#isStale = true;
    queueMicrotask(() => this.#draw());
  }

  #draw() {
    this.#isStale = false;
    const { scrollTop, scrollLeft, clientHeight } = this.area;
    const first = Math.max(0, Math.floor(scrollTop / LINE_HEIGHT) - 1);
    const inSight = this.#lines.slice(first, first + Math.ceil(clientHeight / LINE_HEIGHT) + 2);
    const spans = this.spansIn(this.#starts[first] ?? 0, this.#starts[first + inSight.length] ?? Infinity);
    this.#rows.replaceChildren(...inSight.map((text, offset) => this.#row(first + offset, text, spans)));
    this.#rows.style.translate = `0 ${first * LINE_HEIGHT - scrollTop}px`;
    this.#rows.style.setProperty("--scroll", `${-scrollLeft}px`);
  }

  /** @param {number} offset */
  #lineAt(offset) {
    return this.#starts.findLastIndex((start) => start <= offset);
  }

  #split() {
    const text = this.area.value;
    this.#lines = text.split("\n");
    this.#starts = [0];
    for (const line of this.#lines.slice(0, -1))
      this.#starts.push(line.length + 1 + (this.#starts.at(-1) ?? 0));
    this.isGlsl = this.isAlwaysGlsl || isGlsl(text);
    this.#highlighter = new Highlighter(this.#lines, this.isGlsl);
    this.redraw();
  }

  /**
   * @param {number} index
   * @param {string} text
   * @param {Span[]} spans
   */
  #row(index, text, spans) {
    const { classes = "", remark, number = String(index + 1), share = 0 } = this.#markOf(index + 1, text);
    const start = this.#starts[index];
    const own = spans.filter((span) => span.end > start && span.start < start + text.length);
    const tokens = cut(this.#highlighter.tokens(index), own, start).map(([part, kind]) =>
      kind ? make("span", kind, part) : part,
    );
    if (remark) tokens.push(make("span", "remark", remark));
    const cost = make("span", "cost", share >= LEAST_SHARE ? `${Math.round(100 * share)}%` : "");
    if (share >= LEAST_SHARE) cost.style.setProperty("--heat", Math.sqrt(share).toFixed(2));
    return make(
      "div",
      `row ${classes}`,
      cost,
      make("span", "line-number", number),
      make("span", "text", ...tokens),
    );
  }
}

/**
 * Cuts a line's tokens where spans start and end, and gives the pieces the spans' classes too.
 * @param {[string, string][]} tokens
 * @param {Span[]} spans
 * @param {number} offset The line's.
 */
function cut(tokens, spans, offset) {
  /** @type {[string, string][]} */
  const pieces = [];
  const edges = spans.flatMap(({ start, end }) => [start, end]).sort((a, b) => a - b);
  let at = offset;
  for (const [text, kind] of tokens) {
    const [first, last] = [at, at + text.length];
    for (const edge of [...edges.filter((edge) => edge > first && edge < last), last]) {
      const over = spans.filter(({ start, end }) => start <= at && at < end).map((span) => span.kind);
      if (edge > at) pieces.push([text.slice(at - first, edge - first), [kind, ...over].join(" ").trim()]);
      at = edge;
    }
  }
  return pieces;
}

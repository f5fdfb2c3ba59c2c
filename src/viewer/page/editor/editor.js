// Makes a code view editable, for one text after another. Each keeps its own history, caret and scroll position.

import { element } from "../dom.js";
import { bracketsAt } from "./brackets.js";
import { breakLine, indent, toggleComment } from "./commands.js";
import { Completion } from "./completion.js";
import { blankComments } from "./highlight.js";
import { History } from "./history.js";
import { Search } from "./search.js";

/** @import { CodeView, Span } from "./code-view.js" */
/** @typedef {{history: History, selection: [number, number], scroll: [number, number]}} Page */

export class Editor {
  /** What starts a comment, where the text is not GLSL. */
  commentMark = "#";
  #view;
  #edited;
  #search;
  #completion;
  /** @type {Map<string, Page>} */
  #pages = new Map();
  #page = newPage("");
  /** @type {string | undefined} The text with its comments blanked, once it is needed. */
  #blanked;
  /** @type {Span[]} */
  #brackets = [];
  /** After Esc, Tab moves the focus on. */
  #tabLeaves = false;

  /**
   * @param {CodeView} view
   * @param {(text: string) => void} edited
   */
  constructor(view, edited) {
    const { area } = view;
    this.#view = view;
    this.#edited = edited;
    this.#search = new Search(view);
    this.#completion = new Completion(view);
    view.spansIn = (start, end) => [...this.#search.spansIn(start, end), ...this.#brackets];
    area.readOnly = false;
    area.addEventListener("input", (event) =>
      this.#typed(event instanceof InputEvent ? event.inputType : ""),
    );
    area.addEventListener("keydown", (event) => {
      if (this.#press(event)) event.preventDefault();
    });
    area.addEventListener("beforeinput", (event) => {
      if (!event.inputType.startsWith("history")) return;
      event.preventDefault();
      this.#travel(event.inputType === "historyRedo");
    });
    document.addEventListener("selectionchange", () => this.#matchBrackets());
    element("open-search").addEventListener("click", () => this.#search.open(false));
    element("code").addEventListener("keydown", (event) => {
      const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
      if (element("source").hidden) return;
      if (key === "f" || key === "h") this.#search.open(key === "h");
      else if ((key === "g" || event.key === "F3") && this.#search.isOpen)
        this.#search.step(event.shiftKey ? -1 : 1);
      else return;
      event.preventDefault();
    });
  }

  /**
   * Shows a text. If it has changed since it was last shown, that is a step that Undo takes back.
   * @param {string} key
   * @param {string} text
   */
  show(key, text) {
    const { area } = this.#view;
    const [last, page] = [this.#page, this.#pages.get(key) ?? newPage(text)];
    if (page === last && text === page.history.text) return;
    last.selection = [area.selectionStart, area.selectionEnd];
    last.scroll = [area.scrollLeft, area.scrollTop];
    this.#pages.set(key, page);
    this.#page = page;
    page.history.record(text);
    this.#view.text = text;
    area.setSelectionRange(...page.selection);
    area.scrollTo(...page.scroll);
    this.#completion.close();
    this.#changed();
  }

  get #code() {
    this.#blanked ??= blankComments(this.#view.text, this.#view.isGlsl);
    return this.#blanked;
  }

  #changed() {
    this.#blanked = undefined;
    this.#search.refresh();
    this.#matchBrackets();
  }

  /** @param {string} how The event's `inputType`. */
  #typed(how) {
    const { text, area } = this.#view;
    const isKey = /^(?:insertText|insertCompositionText|deleteContent)/.test(how);
    this.#page.history.record(text, isKey ? area.selectionEnd : undefined);
    // The compiler starts first, and works while the rest is done.
    this.#edited(text);
    this.#changed();
    if (how === "insertText" || (isKey && this.#completion.isOpen)) this.#completion.offer(this.#code, false);
    else this.#completion.close();
  }

  /** @param {boolean} forwards */
  #travel(forwards) {
    const { history } = this.#page;
    const caret = forwards ? history.redo() : history.undo();
    if (caret === undefined) return;
    this.#view.text = history.text;
    this.#view.select(caret, caret);
    this.#typed("");
  }

  #matchBrackets() {
    const { area } = this.#view;
    const hasCaret = document.activeElement === area && area.selectionStart === area.selectionEnd;
    const brackets = hasCaret ? bracketsAt(this.#code, area.selectionEnd) : [];
    if (JSON.stringify(brackets) === JSON.stringify(this.#brackets)) return;
    this.#brackets = brackets;
    this.#view.redraw();
  }

  /**
   * Says whether the key has been dealt with.
   * @param {KeyboardEvent} event
   */
  #press(event) {
    const [{ area }, { key, shiftKey }] = [this.#view, event];
    if (event.altKey || event.isComposing || key === "Shift") return false;
    if (event.ctrlKey || event.metaKey) return this.#shortcut(event);
    if (this.#completion.press(event)) return true;
    const tabLeaves = this.#tabLeaves;
    this.#tabLeaves = key === "Escape";
    if (key === "Enter") breakLine(area);
    else if (key === "Tab" && !tabLeaves) indent(area, shiftKey);
    else if (key === "Escape" && this.#search.isOpen) this.#search.close();
    else return false;
    this.#view.select(area.selectionStart, area.selectionEnd);
    return true;
  }

  /** @param {KeyboardEvent} event */
  #shortcut({ key, code, shiftKey }) {
    const { area, isGlsl } = this.#view;
    // On a keyboard with another alphabet, the key's place counts.
    const letter = /^[ -~]$/.test(key) ? key.toLowerCase() : code.replace("Key", "").toLowerCase();
    if (letter === "z" || letter === "y") this.#travel(shiftKey || letter === "y");
    else if (letter === "/") toggleComment(area, isGlsl ? "//" : this.commentMark);
    else if (letter === " ") this.#completion.offer(this.#code, true);
    else if (letter === "m" && this.#brackets.length === 2)
      this.#view.select(this.#brackets[1].end, this.#brackets[1].end);
    else return false;
    return true;
  }
}

/**
 * @param {string} text
 * @returns {Page}
 */
function newPage(text) {
  return { history: new History(text), selection: [0, 0], scroll: [0, 0] };
}

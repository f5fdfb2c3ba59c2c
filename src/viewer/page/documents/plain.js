// A shader that is one text.

import { isGlsl } from "../editor/highlight.js";
import { keywordOf } from "./passes.js";
import { PRAGMAS, TETRA_CHANNELS } from "./wire.js";

/** @import { Form, Tab } from "./passes.js" */
/** @import { Leaf } from "./sheet.js" */
/** @import { Wire } from "./wire.js" */

/** @implements {Form} */
export class PlainForm {
  #leaf;
  #sourceName;

  /**
   * @param {Leaf} leaf
   * @param {string} sourceName
   */
  constructor(leaf, sourceName) {
    this.#leaf = leaf;
    this.#sourceName = sourceName;
  }

  get #text() {
    return this.#leaf.text ?? "";
  }

  tabs() {
    return [{ name: "Source", pass: "", sourceName: this.#sourceName, text: this.#text, isUnsaved: false }];
  }

  /**
   * @param {Tab} _
   * @param {string} text
   */
  write(_, text) {
    this.#leaf.text = text;
  }

  /**
   * @param {string} pass
   * @param {number} channel
   */
  wireOf(pass, channel) {
    const { directives, start, end } = this.#partOf(pass);
    return directives.read(this.#text.slice(start, end), channel);
  }

  /**
   * @param {string} pass
   * @param {number} channel
   * @param {Wire | undefined} wire
   */
  rewire(pass, channel, wire) {
    const [{ directives, start, end }, text] = [this.#partOf(pass), this.#text];
    this.#leaf.text =
      text.slice(0, start) + directives.write(text.slice(start, end), channel, wire) + text.slice(end);
  }

  /**
   * In Tetra, a pass runs from its `.pass` line to the next.
   * @param {string} pass
   */
  #partOf(pass) {
    const text = this.#text;
    if (isGlsl(text)) return { directives: PRAGMAS, start: 0, end: text.length };
    const headings = [...text.matchAll(/^[ \t]*\.pass[ \t,]+(\w+).*\n/gim)];
    const index = headings.findIndex((heading) => heading[1].toLowerCase() === keywordOf(pass));
    const start = index < 0 ? 0 : headings[index].index + headings[index][0].length;
    return { directives: TETRA_CHANNELS, start, end: headings[index + 1]?.index ?? text.length };
  }
}

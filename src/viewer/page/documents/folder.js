// A shader that has a file for each pass.

import { inOrder } from "./passes.js";
import { PRAGMAS } from "./wire.js";

/** @import { Form, Tab } from "./passes.js" */
/** @import { Sheet } from "./sheet.js" */
/** @import { Wire } from "./wire.js" */

/** @implements {Form} */
export class FolderForm {
  #sheet;

  /** @param {Sheet} sheet */
  constructor(sheet) {
    this.#sheet = sheet;
  }

  get #present() {
    return this.#sheet.leaves.filter((leaf) => leaf.text !== null);
  }

  tabs() {
    const leaves = this.#present;
    const tabs = leaves.map(({ name, pass, text, isUnsaved }) => ({
      // Two files for one pass are an error, which removing either mends.
      name: leaves.filter((other) => other.pass === pass).length > 1 ? name : pass,
      pass,
      sourceName: this.#sheet.sourceName + name,
      text: text ?? "",
      isUnsaved,
    }));
    return inOrder(tabs);
  }

  /**
   * @param {Tab} tab
   * @param {string | null} text
   */
  write(tab, text) {
    const leaf = this.#present.find(({ name }) => this.#sheet.sourceName + name === tab.sourceName);
    if (leaf) leaf.text = text;
  }

  /**
   * @param {string} pass
   * @param {string} text
   */
  add(pass, text) {
    const removed = this.#sheet.leaves.find((leaf) => leaf.pass === pass);
    (removed ?? this.#sheet.addLeaf(`${pass}.glsl`, pass, null)).text = text;
  }

  /** @param {Tab} tab */
  remove(tab) {
    this.write(tab, null);
  }

  /**
   * @param {string} pass
   * @param {number} channel
   */
  wireOf(pass, channel) {
    return PRAGMAS.read(this.#present.find((leaf) => leaf.pass === pass)?.text ?? "", channel);
  }

  /**
   * @param {string} pass
   * @param {number} channel
   * @param {Wire | undefined} wire
   */
  rewire(pass, channel, wire) {
    const leaf = this.#present.find((leaf) => leaf.pass === pass);
    if (leaf) leaf.text = PRAGMAS.write(leaf.text ?? "", channel, wire);
  }
}

// The list of errors and warnings under the code.

import { element, make } from "../dom.js";

/** @import { Problem } from "../protocol.js" */
/** @typedef {Problem & {severity: "error" | "warning"}} Finding */

export class Problems {
  /** @type {Finding[]} Errors come first. */
  all = [];
  /** @type {Map<string, Finding[]>} By what found them. */
  #findings = new Map();
  #linkTo;
  #changed;

  /**
   * @param {(file: string, line: number, column: number) => HTMLElement} linkTo
   * @param {() => void} changed
   */
  constructor(linkTo, changed) {
    this.#linkTo = linkTo;
    this.#changed = changed;
  }

  clear() {
    for (const finder of this.#findings.keys()) this.report(finder, []);
  }

  /**
   * Replaces the problems that one finder, such as the compiler, has reported.
   * @param {string} finder
   * @param {(Problem | null | undefined)[]} problems
   * @param {Finding["severity"]} severity
   */
  report(finder, problems, severity = "error") {
    const findings = problems.flatMap((problem) => (problem ? [{ ...problem, severity }] : []));
    if (JSON.stringify(findings) === JSON.stringify(this.#findings.get(finder) ?? [])) return;
    this.#findings.set(finder, findings);
    this.all = [...this.#findings.values()].flat().sort((a, b) => a.severity.localeCompare(b.severity));
    element("problems").replaceChildren(...this.all.map((finding) => this.#item(finding)));
    this.#changed();
  }

  /** @param {Finding} finding */
  #item({ severity, message, file, line, column, notes }) {
    const item = make("li", severity, message, ...notes.map((note) => make("p", "", note)));
    if (file !== null && line !== null) item.prepend(this.#linkTo(file, line, column ?? 1));
    return item;
  }
}

// The code tabs, and all that is marked in them: problems, stages, and a picked pixel's values.

import { CodeView } from "./code-view.js";
import { element, link, make } from "./dom.js";

/** @import { Mark } from "./code-view.js" */
/** @import { ExplainedLine, Explanation, Problem, Variable } from "./protocol.js" */
/** @typedef {Problem & {severity: "error" | "warning"}} Finding */

const TABS = ["source", "listing", "tetra"];

export class Panes {
  editor = new CodeView(element("source"), (line, text) => this.#editorMark(line, text));
  #listing = new CodeView(element("listing"), (line) => this.#listingMark(line));
  #tetra = new CodeView(element("tetra"));
  /** What diagnostics call the editor's text. */
  #sourceName = "";
  #isFolder = false;
  #tab = "source";
  #tetraText = "";
  /** @type {Map<number, ExplainedLine>} The editor's lines, as they were last compiled. */
  #explained = new Map();
  /** @type {(ExplainedLine & {file: string})[]} Every file's lines, under headings numbered 0. */
  #listed = [];
  /** @type {Map<string, Finding[]>} By what found them. */
  #findings = new Map();
  /** @type {Variable[]} */
  #variables = [];

  constructor() {
    for (const tab of TABS) element(`${tab}-tab`).addEventListener("click", () => this.#select(tab));
  }

  /**
   * Starts on another document.
   * @param {string} sourceName
   * @param {boolean} isFolder
   */
  reset(sourceName, isFolder) {
    [this.#sourceName, this.#isFolder, this.#variables] = [sourceName, isFolder, []];
    for (const finder of this.#findings.keys()) this.report(finder, []);
    element("source-tab").hidden = isFolder;
    this.explain({ files: [], tetra: "" });
    this.#select(isFolder ? "listing" : "source");
  }

  /** @param {Explanation} explanation */
  explain({ files, tetra }) {
    const own = files.filter((file) => file.name === this.#sourceName).flatMap((file) => file.lines);
    this.#explained = new Map(own.map((line) => [line.number, line]));
    const hasOthers = this.#isFolder || files.some((file) => file.name !== this.#sourceName);
    this.#listed = (hasOthers ? files : []).flatMap(({ name, lines }) =>
      [{ number: 0, text: `// ${name}`, stage: null }, ...lines].map((line) => ({ ...line, file: name })),
    );
    this.#tetraText = tetra;
    element("listing-tab").hidden = !hasOthers;
    this.#select(this.#tab === "listing" && !hasOthers ? "source" : this.#tab);
  }

  /** @param {Variable[]} variables */
  showValues(variables) {
    this.#variables = variables;
    this.editor.redraw();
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
    element("problems").replaceChildren(...this.#allFindings().map((finding) => this.#item(finding)));
    this.editor.redraw();
    this.#listing.redraw();
  }

  /**
   * The file where the user wrote this variable, or nothing if a compiler made it up.
   * @param {Variable} variable
   */
  fileOf({ name, line }) {
    const asCompiled = this.#explained.get(line)?.text ?? "";
    if (mentions(`${this.editor.line(line)} ${asCompiled}`, name)) return this.#sourceName;
    return this.#listed.find((entry) => entry.number === line && mentions(entry.text, name))?.file;
  }

  /** @param {Variable} variable */
  goToVariable(variable) {
    this.#goTo(this.fileOf(variable) ?? this.#sourceName, variable.line, 1);
  }

  /**
   * @param {string} file
   * @param {number} line
   * @param {number} column
   */
  #goTo(file, line, column) {
    const index = this.#listed.findIndex((entry) => entry.file === file && entry.number === line);
    if (file === this.#sourceName && !this.#isFolder) {
      this.#select("source");
      this.editor.goTo(line, column);
    } else if (index >= 0) {
      this.#select("listing");
      this.#listing.goTo(index + 1, column);
    }
  }

  /** @param {string} chosen */
  #select(chosen) {
    this.#tab = chosen;
    for (const tab of TABS) {
      element(tab).hidden = tab !== chosen;
      element(`${tab}-tab`).setAttribute("aria-selected", String(tab === chosen));
    }
    if (chosen === "tetra") this.#tetra.text = this.#tetraText;
    if (chosen === "listing") this.#listing.text = this.#listed.map((line) => line.text).join("\n");
    (chosen === "listing" ? this.#listing : this.editor).redraw();
  }

  /** Errors come first. */
  #allFindings() {
    return [...this.#findings.values()].flat().sort((a, b) => a.severity.localeCompare(b.severity));
  }

  /** @param {Finding} finding */
  #item({ severity, message, file, line, column, notes }) {
    const item = make("li", severity, message, ...notes.map((note) => make("p", "", note)));
    if (file !== null && line !== null) {
      const place = file === this.#sourceName ? `line ${line}` : `${file}:${line}`;
      item.prepend(link(place, () => this.#goTo(file, line, column ?? 1)));
    }
    return item;
  }

  /**
   * @param {string} file
   * @param {number} line
   * @returns {Mark | undefined}
   */
  #problemMark(file, line) {
    const finding = this.#allFindings().find((finding) => finding.file === file && finding.line === line);
    return finding && { classes: finding.severity, remark: finding.message };
  }

  /**
   * @param {number} line
   * @param {string} text
   * @returns {Mark}
   */
  #editorMark(line, text) {
    const explained = this.#explained.get(line);
    // What is known of a line holds only while it reads as it did then.
    const isUnchanged = explained?.text.replace(/\s/g, "") === text.replace(/\s/g, "");
    const values = this.#variables
      .filter((variable) => isUnchanged && variable.line === line && mentions(text, variable.name))
      .map(({ name, value }) => `${name} = ${value}`);
    const stage = (isUnchanged && explained?.stage) || "";
    return this.#problemMark(this.#sourceName, line) ?? { classes: stage, remark: values.join("  ") };
  }

  /**
   * @param {number} line
   * @returns {Mark}
   */
  #listingMark(line) {
    const entry = this.#listed[line - 1];
    if (!entry?.number) return { classes: "heading", number: "" };
    const mark = this.#problemMark(entry.file, entry.number) ?? { classes: entry.stage ?? "" };
    return { ...mark, number: String(entry.number) };
  }
}

/**
 * A variable's line comes without its file, so the name has to be on the line too.
 * @param {string} text
 * @param {string} name
 */
function mentions(text, name) {
  return text.split(/\W+/).includes(name);
}

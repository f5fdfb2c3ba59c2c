// The code tabs, and all that is marked in them: problems, stages, costs, and a picked pixel's values.

import { element, find, link } from "../dom.js";
import { CodeView } from "../editor/code-view.js";
import { Editor } from "../editor/editor.js";
import { Problems } from "./problems.js";
import { TabRow } from "./tabs.js";

/** @import { Documents } from "../documents/documents.js" */
/** @import { Tab } from "../documents/passes.js" */
/** @import { Mark } from "../editor/code-view.js" */
/** @import { ExplainedLine, Explanation, LineCost, Variable } from "../protocol.js" */

/** The tabs that only show, and their panels. */
const [LISTING, TETRA] = ["Other files", "Tetra"];

const addition = find("add-pass", HTMLSelectElement);

export class Panes {
  problems = new Problems(
    (file, line, column) => this.linkTo(file, line, column),
    () => this.#draw(),
  );
  /** @type {Tab} The one in the editor. */
  tab = { name: "", pass: "", sourceName: "", text: "", isUnsaved: false };
  #source = new CodeView(element("source"), (line, text) => this.#mark(this.tab.sourceName, line, text));
  editor = new Editor(this.#source, (text) => this.#documents.edit(({ form }) => form.write(this.tab, text)));
  #listing = new CodeView(element("listing"), (line, text) => this.#listingMark(line, text));
  #tetra = new CodeView(element("tetra"));
  #row = new TabRow((name) => this.#select(name));
  /** @type {Tab[]} */
  #tabs = [];
  #selected = "";
  #tetraText = "";
  /** @type {Map<string, ExplainedLine[]>} Each file's lines, as they were last compiled. */
  #explained = new Map();
  /** @type {(ExplainedLine & {file: string})[]} The lines of the files that have no tab, under headings numbered 0. */
  #listed = [];
  /** @type {Map<string, number>} By line and file. */
  #shares = new Map();
  /** @type {Variable[]} */
  #variables = [];
  #documents;
  #selectedPass;

  /**
   * @param {Documents} documents
   * @param {() => void} selectedPass
   */
  constructor(documents, selectedPass) {
    this.#documents = documents;
    this.#selectedPass = selectedPass;
    addition.addEventListener("change", () => {
      const pass = addition.value;
      documents.edit((sheet) => sheet.addPass(pass));
      this.#select(pass);
      this.#source.area.focus();
    });
    element("remove-pass").addEventListener("click", () =>
      documents.edit((sheet) => sheet.removePass(this.tab)),
    );
  }

  /** Starts on another document. */
  reset() {
    [this.#selected, this.#variables] = ["", []];
    this.tab = { ...this.tab, name: "" };
    this.problems.clear();
    this.explain({ files: [], tetra: "" });
    this.update();
  }

  /** Follows the document's text. */
  update() {
    const sheet = this.#documents.current;
    this.#tabs = sheet.form.tabs();
    const missing = sheet.missingPasses;
    if (String([...addition.options].slice(1).map(({ value }) => value)) !== String(missing)) {
      addition.replaceChildren(addition.options[0], ...missing.map((pass) => new Option(pass, pass)));
    }
    addition.selectedIndex = 0;
    addition.hidden = missing.length === 0;
    this.#select(this.#selected);
  }

  /** @param {Explanation} explanation */
  explain({ files, tetra }) {
    this.#explained = new Map(files.map(({ name, lines }) => [name, lines]));
    const others = files.filter(({ name }) => !this.#tabOf(name));
    this.#listed = others.flatMap(({ name, lines }) =>
      [{ number: 0, text: `// ${name}`, stage: null }, ...lines].map((line) => ({ ...line, file: name })),
    );
    this.#tetraText = tetra;
    this.#shares.clear();
    if (this.#selected) this.#select(this.#selected);
  }

  /** @param {LineCost[]} costs */
  showCosts(costs) {
    this.#shares = new Map(costs.map(({ file, line, share }) => [`${line} ${file}`, share]));
    this.#draw();
  }

  /** @param {Variable[]} variables */
  showValues(variables) {
    this.#variables = variables;
    this.#draw();
  }

  /**
   * Whether the user wrote this variable, and no compiler made it up.
   * @param {Variable} variable
   */
  isWritten({ name, file, line }) {
    const typed = this.#explained.has(file) ? undefined : this.#tabOf(file)?.text.split("\n", line)[line - 1];
    return mentions(typed ?? this.textOf(file, line), name);
  }

  /**
   * A line as it was last compiled.
   * @param {string} file
   * @param {number} line
   */
  textOf(file, line) {
    return this.#explained.get(file)?.[line - 1]?.text ?? "";
  }

  /**
   * @param {string} file
   * @param {number} line
   */
  linkTo(file, line, column = 1) {
    const tab = this.#tabOf(file);
    const place = tab && !tab.pass ? `line ${line}` : `${tab?.name ?? file}:${line}`;
    return link(place, () => this.goTo(file, line, column));
  }

  /**
   * @param {string} file
   * @param {number} line
   */
  goTo(file, line, column = 1) {
    const tab = this.#tabOf(file);
    const index = this.#listed.findIndex((entry) => entry.file === file && entry.number === line);
    if (!tab && index < 0) return;
    this.#select(tab?.name ?? LISTING);
    if (tab) this.#source.goTo(line, column);
    else this.#listing.goTo(index + 1, column);
  }

  /** @param {string} file */
  #tabOf(file) {
    return this.#tabs.find(({ sourceName }) => sourceName === file);
  }

  /** @param {string} wanted If there is no such tab, the last one stays, or else Image comes. */
  #select(wanted) {
    /** @param {string} name */
    const named = (name) => this.#tabs.find((tab) => tab.name === name);
    const [sheet, last] = [this.#documents.current, this.tab];
    const tab = named(wanted) ?? named(last.name) ?? this.#tabs.at(-1);
    const onlyShows = wanted === TETRA || (wanted === LISTING && this.#listed.length > 0);
    this.#selected = onlyShows ? wanted : (tab?.name ?? TETRA);
    element("source").hidden = this.#selected !== tab?.name;
    element("listing").hidden = this.#selected !== LISTING;
    element("tetra").hidden = this.#selected !== TETRA;
    if (this.#selected === TETRA) this.#tetra.text = this.#tetraText;
    if (this.#selected === LISTING) this.#listing.text = this.#listed.map(({ text }) => text).join("\n");
    element("remove-pass").hidden = onlyShows || !tab?.pass || tab.name === "Image";
    element("remove-pass").title = element("remove-pass").ariaLabel = `Remove ${tab?.name}`;
    if (tab) {
      this.tab = tab;
      this.#source.isAlwaysGlsl = !!tab.pass;
      this.editor.show(`${sheet.key} ${tab.sourceName}`, tab.text);
    }
    this.#draw();
    if (this.tab.name !== last.name) this.#selectedPass();
  }

  #draw() {
    /** @param {(file: string) => boolean} isIts */
    const severity = (isIts) => this.problems.all.find(({ file }) => file !== null && isIts(file))?.severity;
    const labels = this.#tabs.map(({ name, sourceName, isUnsaved }) => {
      return { name, panel: "source", isUnsaved, severity: severity((file) => file === sourceName) };
    });
    const listing = { name: LISTING, panel: "listing", severity: severity((file) => !this.#tabOf(file)) };
    const others = [...(this.#listed.length > 0 ? [listing] : []), { name: TETRA, panel: "tetra" }];
    this.#row.show([...labels, ...others], this.#selected);
    (this.#selected === LISTING ? this.#listing : this.#source).redraw();
  }

  /**
   * @param {string} file
   * @param {number} line
   * @param {string} text
   * @returns {Mark}
   */
  #mark(file, line, text) {
    const finding = this.problems.all.find((finding) => finding.file === file && finding.line === line);
    if (finding?.severity === "error") return { classes: "error", remark: finding.message };
    const warning = finding && { classes: "warning", remark: finding.message };
    const explained = this.#explained.get(file)?.[line - 1];
    // What is known of a line holds only while it reads as it did then.
    if (explained?.text.replace(/\s/g, "") !== text.replace(/\s/g, "")) return warning ?? {};
    const values = this.#variables
      .filter((it) => it.file === file && it.line === line && mentions(text, it.name))
      .map(({ name, value }) => `${name} = ${value}`);
    const classes = [explained.stage, warning?.classes].filter(Boolean).join(" ");
    return {
      classes,
      remark: warning?.remark ?? values.join("  "),
      share: this.#shares.get(`${line} ${file}`),
    };
  }

  /**
   * @param {number} line
   * @param {string} text
   * @returns {Mark}
   */
  #listingMark(line, text) {
    const entry = this.#listed[line - 1];
    if (!entry?.number) return { classes: "heading", number: "" };
    return { ...this.#mark(entry.file, entry.number, text), number: String(entry.number) };
  }
}

/**
 * @param {string} text
 * @param {string} name
 */
function mentions(text, name) {
  return text.split(/\W+/).includes(name);
}

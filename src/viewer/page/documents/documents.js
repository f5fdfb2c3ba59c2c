// The file, the scratch page and the examples: which one is open, what is unsaved, and saving.

import { download, element, find, make } from "../dom.js";
import { Sheet } from "./sheet.js";

/** @import { Connection } from "../connection.js" */
/** @import { DiskFile, Hello, Problem } from "../protocol.js" */

/**
 * @typedef {object} Listener
 * @property {() => void} opened
 * @property {() => void} edited
 * @property {(problems: Problem[]) => void} saved
 */

const SCRATCH = `// Type or paste GLSL, Tetra or a Shadertoy export here.
void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 uv = fragCoord / iResolution.xy;
    float pulse = 0.5 + 0.5 * sin(iTime);
    fragColor = vec4(uv, pulse, 1.0);
}
`;

const menu = find("documents", HTMLSelectElement);

export class Documents {
  /** @type {Sheet[]} */
  #sheets = [];
  current = new Sheet({ name: "", text: "", sourceName: "" });
  #isSaving = false;
  #connection;
  #listener;

  /**
   * @param {Connection} connection
   * @param {Listener} listener
   */
  constructor(connection, listener) {
    this.#connection = connection;
    this.#listener = listener;
    menu.addEventListener("change", () => this.#open(this.#sheets[menu.selectedIndex]));
    element("save").addEventListener("click", () => this.#save());
    document.addEventListener("keydown", (event) => {
      if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
      event.preventDefault();
      this.#save();
    });
    element("revert").addEventListener("click", () => this.edit((sheet) => sheet.revert(sheet.leaves)));
    element("take-disk").addEventListener("click", () => {
      const leaf = this.#conflict;
      if (leaf) this.edit((sheet) => sheet.revert([leaf]));
    });
    element("keep-mine").addEventListener("click", () => {
      const leaf = this.#conflict;
      if (leaf) leaf.base = leaf.saved;
      this.#update(this.current);
    });
    window.addEventListener("beforeunload", (event) => {
      if (this.#sheets.some(({ leaves }) => leaves.some((leaf) => !leaf.isKept))) event.preventDefault();
    });
  }

  /** @param {Hello} hello */
  start({ file, examples, untitled }) {
    const scratch = new Sheet({ name: "Scratch", text: SCRATCH, sourceName: untitled });
    const own = file ? [new Sheet(file, file), scratch] : [scratch];
    const [shaders, programs] = [true, false].map((wanted) =>
      examples.filter(({ isShader }) => isShader === wanted).map((example) => new Sheet(example)),
    );
    this.#sheets = [...own, ...shaders, ...programs];
    /** @param {Sheet} sheet */
    const option = (sheet) => new Option(sheet.name, sheet.key);
    /** @type {(label: string, sheets: Sheet[]) => HTMLOptGroupElement} */
    const group = (label, sheets) => Object.assign(make("optgroup", "", ...sheets.map(option)), { label });
    menu.replaceChildren(
      ...own.map(option),
      group("Examples", shaders),
      group("Programs that print", programs),
    );
    const first = file ? own[0] : (shaders.find(({ name }) => name === "showcase.glsl") ?? own[0]);
    this.#open(this.#sheets.find((sheet) => sheet.key === history.state) ?? first);
  }

  /**
   * Every change to the open shader goes through here.
   * @param {(sheet: Sheet) => void} change
   */
  edit(change) {
    change(this.current);
    this.#update(this.current);
    this.#listener.edited();
  }

  /**
   * Says whether the text that is open has changed.
   * @param {DiskFile} file
   */
  diskChanged(file) {
    const [sheet] = this.#sheets;
    const before = JSON.stringify(sheet.source);
    sheet.diskChanged(file);
    sheet.file = file;
    this.#update(sheet);
    return sheet === this.current && JSON.stringify(sheet.source) !== before;
  }

  get #conflict() {
    return this.current.leaves.find((leaf) => leaf.hasConflict);
  }

  /** @param {Sheet} sheet */
  #open(sheet) {
    this.current = sheet;
    menu.value = sheet.key;
    history.replaceState(sheet.key, "");
    this.#update(sheet);
    this.#listener.opened();
  }

  /** Each file is saved or refused on its own. */
  async #save() {
    const sheet = this.current;
    if (!sheet.file) return download(new Blob([sheet.download.text]), sheet.download.name);
    if (this.#isSaving) return;
    this.#isSaving = true;
    const problems = [];
    for (const leaf of sheet.leaves.filter((leaf) => leaf.isUnsaved)) {
      const { text, base } = leaf;
      const name = sheet.isFolder ? leaf.name : undefined;
      const { result, problem } = await this.#connection.request("save", { name, text, base });
      if (result) leaf.saved = leaf.base = text;
      if (problem) problems.push(problem);
    }
    this.#isSaving = false;
    this.#update(sheet);
    this.#listener.saved(problems);
  }

  /** @param {Sheet} sheet */
  #update(sheet) {
    for (const leaf of sheet.leaves) leaf.keep();
    const { name, file, isUnsaved, isFolder, leaves } = this.current;
    document.title = `${isUnsaved ? "• " : ""}${name} – TetraShade`;
    element("unsaved").hidden = !isUnsaved;
    element("unsaved").textContent = file ? "Unsaved" : "Edited";
    const save = find("save", HTMLButtonElement);
    save.textContent = file ? "Save" : "Download";
    save.disabled = !!file && !isUnsaved;
    save.classList.toggle("wanted", !!file && isUnsaved);
    find("revert", HTMLButtonElement).disabled = !isUnsaved || (!isFolder && leaves[0].saved === null);
    const conflict = this.#conflict;
    element("conflict").hidden = !conflict;
    if (!conflict) return;
    element("take-disk").hidden = !isFolder && conflict.saved === null;
    const mine = conflict.text === null ? "have removed it" : "have unsaved text";
    element("conflict-text").textContent =
      conflict.saved === null
        ? `${conflict.name} is missing or cannot be read.`
        : `${conflict.name} has changed on disk, and you ${mine}.`;
  }
}

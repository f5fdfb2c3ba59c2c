// The file, the scratch page and the examples: which one is open, what is unsaved, and saving.

import { download, element, find, make } from "./dom.js";
import { keepDraft, readDraft } from "./drafts.js";
import { enableEditing, replaceAll } from "./editing.js";

/** @import { CodeView } from "./code-view.js" */
/** @import { Connection } from "./connection.js" */
/** @import { DiskFile, Hello, Problem } from "./protocol.js" */

/**
 * @typedef {object} Listener
 * @property {() => void} opened
 * @property {() => void} edited
 * @property {(problem: Problem | undefined) => void} saved
 */

const SCRATCH = `// Type or paste GLSL or Tetra here.
void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 uv = fragCoord / iResolution.xy;
    float pulse = 0.5 + 0.5 * sin(iTime);
    fragColor = vec4(uv, pulse, 1.0);
}
`;

const menu = find("documents", HTMLSelectElement);

class Sheet {
  /**
   * @param {string} name
   * @param {string | null} saved
   * @param {DiskFile} [file]
   */
  constructor(name, saved, file) {
    this.name = name;
    this.file = file;
    this.key = file ? `file:${file.path}` : `example:${name}`;
    /** The text on disk or in the binary, if there is any. */
    this.saved = saved;
    const draft = readDraft(this.key);
    this.text = draft?.text ?? saved ?? "";
    /** The saved text that the user last saw, or chose to replace. */
    this.base = draft && file && draft.text !== saved ? draft.base : saved;
    this.isKept = true;
  }

  get isUnsaved() {
    return this.text !== this.saved && !this.file?.isFolder;
  }

  get hasConflict() {
    return this.isUnsaved && this.base !== this.saved;
  }
}

export class Documents {
  /** @type {Sheet[]} */
  #sheets = [];
  current = new Sheet("", "");
  #editor;
  #connection;
  #listener;

  /**
   * @param {CodeView} editor
   * @param {Connection} connection
   * @param {Listener} listener
   */
  constructor(editor, connection, listener) {
    this.#editor = editor;
    this.#connection = connection;
    this.#listener = listener;
    enableEditing(editor.area);
    editor.area.addEventListener("input", () => {
      this.current.text = editor.text;
      this.#update(this.current);
      listener.edited();
    });
    menu.addEventListener("change", () => this.#open(this.#sheets[menu.selectedIndex]));
    element("save").addEventListener("click", () => this.#save());
    document.addEventListener("keydown", (event) => {
      if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
      event.preventDefault();
      this.#save();
    });
    for (const id of ["revert", "take-disk"]) {
      element(id).addEventListener("click", () => {
        element("source-tab").click();
        replaceAll(editor.area, this.current.saved ?? "");
      });
    }
    element("keep-mine").addEventListener("click", () => {
      this.current.base = this.current.saved;
      this.#update(this.current);
    });
    window.addEventListener("beforeunload", (event) => {
      if (this.#sheets.some((sheet) => !sheet.isKept)) event.preventDefault();
    });
  }

  /** @param {Hello} hello */
  start({ file, examples }) {
    const own = [...(file ? [new Sheet(file.name, file.text, file)] : []), new Sheet("Scratch", SCRATCH)];
    const built = examples.map(({ name, text }) => new Sheet(name, text));
    this.#sheets = [...own, ...built];
    /** @param {Sheet} sheet */
    const option = (sheet) => new Option(sheet.name, sheet.key);
    const group = Object.assign(make("optgroup", "", ...built.map(option)), { label: "Examples" });
    menu.replaceChildren(...own.map(option), group);
    const first = file ? own[0] : (built.find((sheet) => sheet.name.endsWith(".glsl")) ?? own[0]);
    this.#open(this.#sheets.find((sheet) => sheet.key === history.state) ?? first);
  }

  /**
   * Follows the disk, unless that would lose unsaved text.
   * @param {DiskFile} file
   */
  diskChanged({ text }) {
    const sheet = this.#sheets[0];
    // While the file is missing, even text that nobody has edited is unsaved.
    const isEdited = sheet.isUnsaved && sheet.text !== sheet.base;
    if (!isEdited && text !== null) sheet.text = text;
    sheet.saved = text;
    this.#update(sheet);
    if (sheet === this.current) this.#editor.text = sheet.text;
  }

  /** @param {Sheet} sheet */
  #open(sheet) {
    this.current = sheet;
    menu.value = sheet.key;
    history.replaceState(sheet.key, "");
    this.#editor.text = sheet.text;
    this.#editor.area.scrollTo(0, 0);
    this.#update(sheet);
    this.#listener.opened();
  }

  async #save() {
    const sheet = this.current;
    const { text, base } = sheet;
    if (!sheet.file)
      return download(new Blob([text]), sheet.name.includes(".") ? sheet.name : "scratch.glsl");
    if (!sheet.isUnsaved) return;
    const { result, problem } = await this.#connection.request("save", { text, base });
    if (result) sheet.saved = sheet.base = text;
    this.#update(sheet);
    this.#listener.saved(problem);
  }

  /** @param {Sheet} sheet */
  #update(sheet) {
    if (!sheet.isUnsaved) sheet.base = sheet.saved;
    sheet.isKept = keepDraft(sheet.key, sheet.isUnsaved ? { text: sheet.text, base: sheet.base } : undefined);
    const { name, file, saved, isUnsaved, hasConflict } = this.current;
    document.title = `${isUnsaved ? "• " : ""}${name} – TetraShade`;
    element("unsaved").hidden = !isUnsaved;
    element("unsaved").textContent = file ? "Unsaved" : "Edited";
    const save = find("save", HTMLButtonElement);
    save.textContent = file ? "Save" : "Download";
    save.disabled = !!file && !isUnsaved;
    save.classList.toggle("wanted", !!file && isUnsaved);
    find("revert", HTMLButtonElement).disabled = !isUnsaved || saved === null;
    element("conflict").hidden = !hasConflict;
    element("take-disk").hidden = saved === null;
    element("conflict-text").textContent =
      saved === null
        ? `${name} is missing or cannot be read.`
        : `${name} has changed on disk, and you have unsaved text.`;
  }
}

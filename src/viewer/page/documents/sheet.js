// One entry of the menu: its files, what each holds in the page and on disk, and its passes.

import { isGlsl } from "../editor/highlight.js";
import { draftsUnder, keepDraft, readDraft } from "./drafts.js";
import { ExportForm, exportOf, isExport } from "./export.js";
import { FolderForm } from "./folder.js";
import { kindOf } from "./media.js";
import { beginningOf, CHANNELS, keywordOf, PASSES } from "./passes.js";
import { PlainForm } from "./plain.js";

/** @import { DiskFile, Example, PassFile } from "../protocol.js" */
/** @import { Form, Tab } from "./passes.js" */

/** One file. A text is null where there is no such file. */
export class Leaf {
  isKept = true;
  /** @type {(string | null)[]} What the draft was last made from. */
  #kept = [];

  /**
   * @param {string} key Its draft's.
   * @param {string} name
   * @param {string} pass
   * @param {string | null} saved The text on disk or in the binary.
   * @param {boolean} isOnDisk
   */
  constructor(key, name, pass, saved, isOnDisk) {
    this.key = key;
    this.name = name;
    this.pass = pass;
    this.saved = saved;
    const draft = readDraft(key);
    this.text = draft ? draft.text : saved;
    if (!pass) this.text ??= saved ?? "";
    /** The saved text that the user last saw, or chose to replace. */
    this.base = draft && isOnDisk && draft.text !== saved ? draft.base : saved;
  }

  get isUnsaved() {
    return this.text !== this.saved;
  }

  get hasConflict() {
    return this.isUnsaved && this.base !== this.saved;
  }

  /**
   * Follows the disk, unless that would lose unsaved text.
   * @param {string | null} saved
   * @param {boolean} mayGo Whether the text goes with its file, as a folder's pass does.
   */
  diskChanged(saved, mayGo) {
    // While the file is missing, even text that nobody has edited is unsaved.
    const isEdited = this.isUnsaved && this.text !== this.base;
    if (!isEdited && (saved !== null || mayGo)) this.text = saved;
    this.saved = saved;
  }

  keep() {
    if (!this.isUnsaved) this.base = this.saved;
    const { text, base, saved, pass } = this;
    if ([text, base, saved].every((part, index) => part === this.#kept[index])) return;
    this.#kept = [text, base, saved];
    this.isKept = keepDraft(this.key, this.isUnsaved ? { text, base, pass } : undefined);
  }
}

export class Sheet {
  /** @type {Leaf[]} */
  leaves = [];
  /** @type {Map<string, string>} The text of each pass that was removed, for if it is added again. */
  #removed = new Map();

  /**
   * @param {DiskFile | Example} content
   * @param {DiskFile} [file] The same, if it is on disk.
   */
  constructor({ name, text, files, sourceName }, file) {
    this.name = name;
    this.file = file;
    this.isFolder = !!files;
    this.key = file ? `file:${file.path}` : `example:${name}`;
    /** What diagnostics call it. For a folder, it is what stands before a file's name. */
    this.sourceName = sourceName;
    if (!files) this.leaves.push(new Leaf(this.key, name, "", text ?? null, !!file));
    for (const { name, pass, text } of files ?? []) this.addLeaf(name, pass, text);
    for (const name of files ? draftsUnder(this.#keyOf("")) : []) {
      const pass = readDraft(this.#keyOf(name))?.pass;
      if (pass && !/[/\\]/.test(name) && !this.#leaf(name)) this.addLeaf(name, pass, null);
    }
  }

  /**
   * A folder's file has the draft that it would have if it were opened alone.
   * @param {string} name
   */
  #keyOf(name) {
    return `${this.key.replace(/\/$/, "")}/${name}`;
  }

  /** @param {string} name */
  #leaf(name) {
    return this.leaves.find((leaf) => leaf.name === name);
  }

  /**
   * @param {string} name
   * @param {string} pass
   * @param {string | null} saved
   */
  addLeaf(name, pass, saved) {
    const leaf = new Leaf(this.#keyOf(name), name, pass, saved, !!this.file);
    this.leaves.push(leaf);
    return leaf;
  }

  /** @returns {Form} It follows the text, so an export that is pasted in opens as tabs. */
  get form() {
    if (this.isFolder) return new FolderForm(this);
    const [leaf] = this.leaves;
    return isExport(leaf.text)
      ? new ExportForm(leaf, this.sourceName, kindOf)
      : new PlainForm(leaf, this.sourceName);
  }

  /** Its name, for files that are made from it. */
  get stem() {
    return this.isFolder ? this.name : this.name.replace(/\.\w+$/, "");
  }

  get isUnsaved() {
    return this.leaves.some((leaf) => leaf.isUnsaved);
  }

  /** What the server compiles. */
  get source() {
    const files = this.leaves.flatMap(({ name, text }) => (text === null ? [] : [{ name, text }]));
    const isFile = !!this.file;
    return this.isFolder ? { isFile, text: "", files } : { isFile, text: this.leaves[0].text ?? "" };
  }

  /** The whole shader as one file. */
  get download() {
    const text = this.isFolder ? exportOf(this.form.tabs()) : (this.leaves[0].text ?? "");
    const name = this.name.includes(".")
      ? this.name
      : `${this.name.toLowerCase()}.${isGlsl(text) ? "glsl" : "txt"}`;
    return { text, name: isExport(text) ? name.replace(/\.\w+$/, ".json") : name };
  }

  /** The passes that it could gain. GLSL that has no file of its own becomes an export for that. */
  get missingPasses() {
    const { form } = this;
    if (!form.add && (this.file || !isGlsl(this.leaves[0].text ?? ""))) return [];
    const present = form.tabs().map((tab) => tab.pass || "Image");
    return PASSES.filter((pass) => !present.includes(pass));
  }

  /** @param {string} pass */
  addPass(pass) {
    const [leaf] = this.leaves;
    if (!this.form.add) leaf.text = exportOf([{ pass: "Image", text: leaf.text ?? "" }]);
    this.form.add?.(pass, this.#removed.get(pass) ?? beginningOf(pass));
  }

  /**
   * The channels that read it are unwired too.
   * @param {Tab} tab
   */
  removePass(tab) {
    const { form } = this;
    this.#removed.set(tab.pass, tab.text);
    const others = form.tabs().filter(({ name }) => name !== tab.name);
    for (const { pass } of others.some(({ pass }) => pass === tab.pass) ? [] : others) {
      const readers = CHANNELS.filter((channel) => form.wireOf(pass, channel)?.input === keywordOf(tab.pass));
      for (const channel of readers) form.rewire?.(pass, channel, undefined);
    }
    form.remove?.(tab);
  }

  /**
   * Goes back to what is saved. A pass that this takes away can be added again.
   * @param {Leaf[]} leaves
   */
  revert(leaves) {
    for (const { pass, text } of this.form.tabs()) this.#removed.set(pass, text);
    for (const leaf of leaves) leaf.text = leaf.saved;
  }

  /** @param {{text: string | null, files?: PassFile[] | null}} disk */
  diskChanged({ text, files }) {
    if (!this.isFolder) return this.leaves[0].diskChanged(text, false);
    for (const { name, pass } of files ?? []) if (!this.#leaf(name)) this.addLeaf(name, pass, null);
    for (const leaf of this.leaves) {
      const found = files?.find(({ name }) => name === leaf.name);
      leaf.diskChanged(found?.text ?? null, !found);
    }
  }
}

// Edits JSON as text, so that whatever an edit does not touch keeps every character.

/**
 * A value and where it stands. Only an object has `members`, and only a list `items`.
 * @typedef {{start: number, end: number, members?: Map<string, JsonNode>, items?: JsonNode[]}} JsonNode
 */

/** Spaces that web pages and word processors leave, and that the library reads as plain ones. */
const ODD_SPACE = /[\u00a0\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff]/g;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\]]|[-+.\w]+/g;

export class Json {
  /**
   * @param {string} text
   * @throws {SyntaxError} If it is not JSON.
   */
  constructor(text) {
    JSON.parse(text.replace(ODD_SPACE, " "));
    this.text = text;
    this.root = outline(text);
  }

  /**
   * @param {JsonNode | undefined} node
   * @param {string} key
   * @returns {unknown} The member's value, if it is there and is no object or list.
   */
  get(node, key) {
    const member = node?.members?.get(key);
    return !member || member.members || member.items ? undefined : JSON.parse(this.source(member));
  }

  /** @param {JsonNode} node */
  source(node) {
    return this.text.slice(node.start, node.end);
  }

  /**
   * Like the methods below, it gives the new text.
   * @param {JsonNode} node
   * @param {string} source
   */
  replaced(node, source) {
    return this.text.slice(0, node.start) + source + this.text.slice(node.end);
  }

  /**
   * @param {JsonNode} object
   * @param {string} key
   * @param {unknown} value
   */
  withMember(object, key, value) {
    const old = object.members?.get(key);
    if (old) return this.replaced(old, this.#print(value, this.#marginAt(old.start)));
    const siblings = [...(object.members?.values() ?? [])].sort((a, b) => a.start - b.start);
    const colon = this.#indent ? ": " : ":";
    return this.#add(object, siblings, siblings.length, JSON.stringify(key) + colon, value);
  }

  /**
   * @param {JsonNode} list
   * @param {number} index
   * @param {unknown} value
   */
  withItem(list, index, value) {
    return this.#add(list, list.items ?? [], index, "", value);
  }

  /**
   * @param {JsonNode} list
   * @param {number} index
   */
  withoutItem(list, index) {
    const items = list.items ?? [];
    if (items.length === 1) return this.replaced(list, "[]");
    const [start, end] =
      index === 0 ? [items[0].start, items[1].start] : [items[index - 1].end, items[index].end];
    return this.replaced({ start, end }, "");
  }

  /**
   * @param {JsonNode} parent
   * @param {JsonNode[]} siblings
   * @param {number} index
   * @param {string} label
   * @param {unknown} value
   */
  #add(parent, siblings, index, label, value) {
    const outer = this.#marginAt(parent.start);
    const margin = outer + this.#indent;
    const [entry, newline] = [label + this.#print(value, margin), this.#indent ? "\n" : ""];
    if (siblings.length === 0) {
      const inside = { start: parent.start + 1, end: parent.end - 1 };
      return this.replaced(inside, newline + margin + entry + newline + outer);
    }
    const at = index === 0 ? siblings[0].start : siblings[index - 1].end;
    const gap = `,${newline}${margin}`;
    return this.replaced({ start: at, end: at }, index === 0 ? entry + gap : gap + entry);
  }

  /** One level of the file's indentation, which is nothing if it is all on one line. */
  get #indent() {
    return /\n([ \t]+)/.exec(this.text)?.[1] ?? "";
  }

  /** @param {number} offset */
  #marginAt(offset) {
    const line = this.text.slice(this.text.lastIndexOf("\n", offset) + 1, offset);
    return this.#indent && (/^[ \t]*/.exec(line)?.[0] ?? "");
  }

  /**
   * @param {unknown} value
   * @param {string} margin
   */
  #print(value, margin) {
    return JSON.stringify(value, null, this.#indent).replaceAll("\n", `\n${margin}`);
  }
}

/** @param {string} text Valid JSON. */
function outline(text) {
  /** @type {JsonNode[]} */
  const top = [];
  /** @type {JsonNode[]} */
  const open = [{ start: 0, end: text.length, items: top }];
  /** @type {string | undefined} */
  let key;
  for (const { 0: token, index: start } of text.matchAll(TOKEN)) {
    const parent = open[open.length - 1];
    if (token === "}" || token === "]") {
      parent.end = start + 1;
      open.pop();
    } else if (parent.members && key === undefined) {
      key = JSON.parse(token);
    } else {
      /** @type {JsonNode} */
      const node = { start, end: start + token.length };
      if (token === "{") node.members = new Map();
      if (token === "[") node.items = [];
      if (node.members || node.items) open.push(node);
      parent.items?.push(node);
      parent.members?.set(key ?? "", node);
      key = undefined;
    }
  }
  return top[0];
}

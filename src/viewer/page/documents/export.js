// A shader that is Shadertoy's JSON. It finds passes and inputs as src/front/shadertoy/export.rs does.

import { Json } from "./json.js";
import { BUFFERS, inOrder, keywordOf } from "./passes.js";
import { inputOfFile, PRAGMAS, standIns } from "./wire.js";

/** @import { JsonNode } from "./json.js" */
/** @import { Form, Tab } from "./passes.js" */
/** @import { Leaf } from "./sheet.js" */
/** @import { Wire } from "./wire.js" */

/**
 * @typedef {object} Entry
 * @property {string} pass
 * @property {JsonNode} node
 * @property {JsonNode[]} copies The site has saved some shaders with their passes listed twice.
 * @property {string} code With its own line endings.
 * @property {unknown} id Of its output.
 */

/** @type {Record<string, [type: string, apiId?: number, siteId?: string, picture?: string]>} */
const KINDS = {
  Common: ["common"],
  "Buffer A": ["buffer", 257, "4dXGR8", "buffer00"],
  "Buffer B": ["buffer", 258, "XsXGR8", "buffer01"],
  "Buffer C": ["buffer", 259, "4sXGR8", "buffer02"],
  "Buffer D": ["buffer", 260, "XdfGR8", "buffer03"],
  "Cube A": ["cubemap", 41, "4dX3Rr", "cubemap00"],
  Sound: ["sound"],
  Image: ["image", 37, "4dfGRr"],
};

/** @type {Record<string, string | undefined>} The types of input that name no file, by their stand-ins. */
const LIVE = { "stock:webcam": "webcam", "stock:microphone": "mic", "stock:stream": "musicstream" };

/** @type {Record<string, string | undefined>} An input's type, by the kind of its file. */
const TYPES = { picture: "texture", audio: "music" };

/** @param {string} code */
const plainLines = (code) => code.replace(/\r{0,2}\n|\r/g, "\n");

/**
 * @param {string} pass
 * @param {unknown} id
 */
const hasId = (pass, id) => KINDS[pass].slice(1, 3).map(String).includes(String(id));

/** One text of an export, taken apart. */
class Export {
  /** @type {Entry[]} */
  entries = [];

  /**
   * @param {string} text
   * @throws If it is not an export with passes that tabs can show.
   */
  constructor(text) {
    const json = new Json(text);
    const outer = json.root.items?.[0] ?? json.root;
    const wrapped = outer.members?.get("Shader");
    const list = (wrapped ?? outer).members?.get("renderpass");
    if (!list?.items?.length) throw new SyntaxError("there are no passes");
    this.json = json;
    this.list = list;
    /** Whether it is spelled as the API spells it, and not as the site does. */
    this.isApi = !text.includes('"filepath"') && (!!wrapped || text.includes('"ctype"'));
    for (const node of list.items) this.#list(node);
  }

  /** @param {JsonNode} node */
  #list(node) {
    const { json } = this;
    const [type, code, name] = ["type", "code", "name"].map((key) => json.get(node, key));
    if (typeof code !== "string") throw new SyntaxError("a pass has no code");
    const id = json.get(node.members?.get("outputs")?.items?.[0], "id");
    const first = this.entries.find(
      (it) => it.code === code && it.id === id && json.get(it.node, "name") === name,
    );
    if (first) return void first.copies.push(node);
    const fitting = Object.keys(KINDS).filter((pass) => KINDS[pass][0] === type);
    const lettered = fitting.filter((pass) => String(name).endsWith(pass.slice(-1)));
    const candidates = [...fitting.filter((pass) => hasId(pass, id)), ...lettered, ...fitting];
    const pass = candidates.find((pass) => !this.entry(pass));
    if (pass) this.entries.push({ pass, node, copies: [], code, id });
    else if (type !== "sound") throw new SyntaxError("a pass is unknown, or is there twice");
  }

  /** @param {string} pass */
  entry(pass) {
    return this.entries.find((entry) => entry.pass === pass);
  }

  /**
   * A pass's inputs for one channel. The last counts.
   * @param {string} pass
   * @param {number} channel
   */
  inputs(pass, channel) {
    const list = this.entry(pass)?.node.members?.get("inputs");
    return (list?.items ?? []).filter((input) => this.json.get(input, "channel") === channel);
  }

  /**
   * @param {JsonNode} input
   * @returns {Wire}
   */
  wire(input) {
    const { json } = this;
    const sampler = input.members?.get("sampler");
    const [filter, wrap, vflip] = ["filter", "wrap", "vflip"].map((key) =>
      json.get(sampler, key)?.toString(),
    );
    return {
      ...this.#source(input),
      filter,
      wrap,
      vflip: vflip === undefined ? undefined : vflip === "true",
    };
  }

  /** @param {JsonNode} input */
  #source(input) {
    const { json } = this;
    const [type, id] = [String(json.get(input, "ctype") ?? json.get(input, "type")), json.get(input, "id")];
    if (type === "buffer") {
      const drawn = this.entries.find((it) => BUFFERS.includes(it.pass) && String(it.id) === String(id));
      return { input: keywordOf(drawn?.pass ?? BUFFERS.find((pass) => hasId(pass, id)) ?? "blank") };
    }
    if (type === "cubemap" && hasId("Cube A", id)) return { input: "cube_a" };
    const keyword = type === "keyboard" ? type : Object.keys(LIVE).find((input) => LIVE[input] === type);
    const path = String(json.get(input, "src") ?? json.get(input, "filepath") ?? "");
    const reading = { cubemap: type, volume: type, music: "audio" }[type];
    return keyword ? { input: keyword } : { input: inputOfFile(path.split(/[/\\]/).at(-1) ?? ""), reading };
  }

  /** @param {string} pass */
  newId(pass) {
    return KINDS[pass][this.isApi ? 1 : 2];
  }

  /**
   * A new input, with the sampler that the site first gives it.
   * @param {number} channel
   * @param {Wire} wire
   * @param {string} kind Of a file: `picture`, `video`, `audio`, `cubemap` or `volume`.
   */
  newInput(channel, { input }, kind) {
    const pass = Object.keys(KINDS).find((pass) => keywordOf(pass) === input);
    const standIn = standIns.find(({ name }) => `stock:${name}` === input);
    /** @type {[type: string, id: unknown, path: string]} */
    let source = [TYPES[kind] ?? kind, 0, input.replace(/^file:/, "")];
    if (pass)
      source = [
        KINDS[pass][0],
        this.entry(pass)?.id ?? this.newId(pass),
        `/media/previz/${KINDS[pass][3]}.png`,
      ];
    if (standIn) source = [LIVE[input] ?? TYPES[standIn.kind] ?? standIn.kind, 0, standIn.path ?? ""];
    if (input === "keyboard") source = [input, this.isApi ? 33 : "4dXGRr", "/presets/tex00.jpg"];
    const [type, id, path] = source;
    const tiles = type === "texture" || type === "volume";
    const isStill = tiles || (type === "cubemap" && !pass);
    const filter = isStill ? "mipmap" : type === "keyboard" ? "nearest" : "linear";
    const vflip = String(type !== "cubemap");
    const sampler = { filter, wrap: tiles ? "repeat" : "clamp", vflip, srgb: "false", internal: "byte" };
    const named = this.isApi ? { src: path, ctype: type } : { filepath: path, type };
    return { id, ...named, channel, sampler, published: 1 };
  }
}

/** @type {Map<string, Export | undefined>} The saved text and the edited one are each asked for many times. */
const recent = new Map();

/** @param {string | null} text */
function read(text) {
  if (!text || !/^\s*[{[]/.test(text)) return undefined;
  let found = recent.get(text);
  try {
    if (!recent.delete(text)) found = new Export(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  recent.set(text, found);
  for (const old of [...recent.keys()].slice(0, -3)) recent.delete(old);
  return found;
}

/** @param {string | null} text */
export const isExport = (text) => !!read(text);

/**
 * The text of a new export.
 * @param {{pass: string, text: string}[]} passes
 */
export function exportOf(passes) {
  const renderpass = passes.map(({ pass, text }) => newPass(pass, text, KINDS[pass][2]));
  return `${JSON.stringify({ ver: "0.1", info: {}, renderpass }, null, 2)}\n`;
}

/**
 * @param {string} name
 * @param {string} code
 * @param {unknown} id
 */
function newPass(name, code, id) {
  const outputs = id === undefined ? [] : [{ id, channel: 0 }];
  return { inputs: [], outputs, code, name, description: "", type: KINDS[name][0] };
}

/** @implements {Form} */
export class ExportForm {
  #leaf;
  #sourceName;
  #kindOf;

  /**
   * @param {Leaf} leaf
   * @param {string} sourceName
   * @param {(wire: Wire) => string} kindOf
   */
  constructor(leaf, sourceName, kindOf) {
    this.#leaf = leaf;
    this.#sourceName = sourceName;
    this.#kindOf = kindOf;
  }

  /** Every edit moves what follows it, so this is asked for again after each. */
  get #now() {
    return read(this.#leaf.text) ?? new Export(this.#leaf.text ?? "");
  }

  tabs() {
    const [now, saved] = [this.#now, read(this.#leaf.saved)];
    const tabs = now.entries.map(({ pass, code, node }) => {
      const before = saved?.entry(pass)?.node;
      const isUnsaved = !before || saved?.json.source(before) !== now.json.source(node);
      return {
        name: pass,
        pass,
        sourceName: `${this.#sourceName} (${pass})`,
        text: plainLines(code),
        isUnsaved,
      };
    });
    return inOrder(tabs);
  }

  /**
   * @param {{pass: string}} tab
   * @param {string} text
   */
  write({ pass }, text) {
    const [{ json }, entry, saved] = [this.#now, this.#now.entry(pass), read(this.#leaf.saved)];
    const before = saved?.entry(pass);
    const hasReturns = (before ?? entry)?.code.includes("\r\n");
    let source = JSON.stringify((hasReturns ? text.replaceAll("\n", "\r\n") : text).toWellFormed());
    // Undoing an edit also brings back the escapes that the file had.
    const savedCode = before?.node.members?.get("code");
    if (saved && before && savedCode && plainLines(before.code) === text)
      source = saved.json.source(savedCode);
    let edited = json.text;
    for (const node of entry ? [entry.node, ...entry.copies].reverse() : []) {
      const { start, end } = node.members?.get("code") ?? node;
      edited = edited.slice(0, start) + source + edited.slice(end);
    }
    this.#leaf.text = edited;
  }

  /**
   * @param {string} pass
   * @param {string} text
   */
  add(pass, text) {
    const now = this.#now;
    const items = now.list.items ?? [];
    // Buffers run in the order listed.
    const later =
      BUFFERS.includes(pass) && now.entries.find((it) => BUFFERS.includes(it.pass) && it.pass > pass);
    const index = later ? items.indexOf(later.node) : items.length;
    this.#leaf.text = now.json.withItem(now.list, index, newPass(pass, text, now.newId(pass)));
  }

  /** @param {Tab} tab */
  remove({ pass }) {
    const entry = this.#now.entry(pass);
    const indices = (entry ? [entry.node, ...entry.copies] : []).map((node) =>
      this.#now.list.items?.indexOf(node),
    );
    for (const index of indices.reverse())
      this.#leaf.text = this.#now.json.withoutItem(this.#now.list, index ?? 0);
  }

  /**
   * @param {string} pass
   * @param {number} channel
   */
  wireOf(pass, channel) {
    const input = this.#now.inputs(pass, channel).at(-1);
    return input ? this.#now.wire(input) : PRAGMAS.read(this.#now.entry(pass)?.code ?? "", channel);
  }

  /**
   * @param {string} pass
   * @param {number} channel
   * @param {Wire | undefined} wire
   */
  rewire(pass, channel, wire) {
    const old = this.#now.inputs(pass, channel).at(-1);
    if (!old || this.#now.wire(old).input !== wire?.input) {
      this.#unwire(pass, channel);
      if (wire && wire.input !== "blank") this.#addInput(pass, channel, wire);
    }
    if (!wire) return;
    this.#setSampler(pass, channel, { filter: wire.filter, wrap: wire.wrap, vflip: wire.vflip?.toString() });
    if (wire.input.startsWith("buffer_")) this.#shareWrap(pass, channel, wire);
  }

  /**
   * @param {string} pass
   * @param {number} channel
   */
  #unwire(pass, channel) {
    for (let left = this.#now.inputs(pass, channel).length; left > 0; left--) {
      const now = this.#now;
      const list = now.entry(pass)?.node.members?.get("inputs");
      if (list?.items)
        this.#leaf.text = now.json.withoutItem(list, list.items.indexOf(now.inputs(pass, channel)[0]));
    }
    const code = plainLines(this.#now.entry(pass)?.code ?? "");
    if (PRAGMAS.read(code, channel)) this.write({ pass }, PRAGMAS.write(code, channel, undefined));
  }

  /**
   * @param {string} pass
   * @param {number} channel
   * @param {Wire} wire
   */
  #addInput(pass, channel, wire) {
    const now = this.#now;
    const [node, input] = [now.entry(pass)?.node, now.newInput(channel, wire, this.#kindOf(wire))];
    const list = node?.members?.get("inputs");
    if (list?.items) this.#leaf.text = now.json.withItem(list, list.items.length, input);
    else if (node) this.#leaf.text = now.json.withMember(node, "inputs", [input]);
  }

  /**
   * @param {string} pass
   * @param {number} channel
   * @param {Record<string, string | undefined>} settings
   */
  #setSampler(pass, channel, settings) {
    for (const [key, value] of Object.entries(settings)) {
      const [{ json }, input] = [this.#now, this.#now.inputs(pass, channel).at(-1)];
      const sampler = input?.members?.get("sampler");
      if (!input || value === undefined || json.get(sampler, key)?.toString() === value) continue;
      this.#leaf.text = sampler?.members
        ? json.withMember(sampler, key, value)
        : json.withMember(input, "sampler", { [key]: value });
    }
  }

  /**
   * In an export a buffer has one wrap mode for all its readers. A new reader takes the others'.
   * @param {string} pass
   * @param {number} channel
   * @param {Wire} wire
   */
  #shareWrap(pass, channel, { input, wrap }) {
    const slots = this.#now.entries.flatMap((it) =>
      [0, 1, 2, 3].map((channel) => ({ pass: it.pass, channel })),
    );
    const readers = slots.filter((slot) => this.wireOf(slot.pass, slot.channel)?.input === input);
    const other = readers.findLast((slot) => slot.pass !== pass || slot.channel !== channel);
    const shared = wrap ?? (other && this.wireOf(other.pass, other.channel)?.wrap);
    for (const slot of wrap ? readers : [{ pass, channel }])
      this.#setSampler(slot.pass, slot.channel, { wrap: shared });
  }
}

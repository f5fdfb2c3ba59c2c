// The form that sets one channel's input and sampler.

import { listMedia } from "../documents/media.js";
import { BUFFERS, keywordOf } from "../documents/passes.js";
import { standIns } from "../documents/wire.js";
import { element, find, make, showText } from "../dom.js";

/** @import { Connection } from "../connection.js" */
/** @import { Documents } from "../documents/documents.js" */
/** @import { Wire } from "../documents/wire.js" */
/** @import { MediaFile } from "../protocol.js" */

/**
 * @typedef {object} Listener
 * @property {(channel: number, change: Partial<Wire>) => void} wired
 * @property {(channel: number, file: File) => void} given
 * @property {() => void} closed
 */

const TARGETS = [...BUFFERS, "Cube A"];
const STAND_INS = {
  picture: "pictures",
  cubemap: "cube maps",
  volume: "volumes",
  video: "videos",
  music: "music",
};

const [source, filter, wrap] = ["channel-input", "channel-filter", "channel-wrap"].map((id) =>
  find(id, HTMLSelectElement),
);
const [flip, chooser] = ["channel-flip", "channel-file"].map((id) => find(id, HTMLInputElement));

/** @param {string} input As a wire has it. */
export function labelOf(input) {
  const known = { "": "Nothing", blank: "Nothing", keyboard: "Keyboard", audio: "Silence" }[input];
  return known ?? TARGETS.find((pass) => keywordOf(pass) === input) ?? input.replace(/^(?:stock|file):/, "");
}

export class ChannelForm {
  /** @type {number | undefined} The one that it is open for. */
  channel;
  /** @type {MediaFile[]} */
  #files = [];
  #listed = "";
  #connection;
  #documents;
  #listener;

  /**
   * @param {Connection} connection
   * @param {Documents} documents
   * @param {Listener} listener
   */
  constructor(connection, documents, listener) {
    this.#connection = connection;
    this.#documents = documents;
    this.#listener = listener;
    /** @type {(field: HTMLElement, change: () => Partial<Wire>) => void} */
    const follow = (field, change) =>
      field.addEventListener("change", () => listener.wired(this.channel ?? 0, change()));
    follow(source, () => ({ input: source.value }));
    follow(filter, () => ({ filter: filter.value }));
    follow(wrap, () => ({ wrap: wrap.value }));
    follow(flip, () => ({ vflip: flip.checked }));
    element("choose-file").addEventListener("click", () => chooser.click());
    chooser.addEventListener("change", () => {
      if (chooser.files?.[0]) listener.given(this.channel ?? 0, chooser.files[0]);
      chooser.value = "";
    });
    element("close-channel").addEventListener("click", () => this.close());
    element("channel-form").addEventListener("keydown", ({ key }) => {
      if (key !== "Escape") return;
      element(`channel-${this.channel}`).focus();
      this.close();
    });
  }

  /** @param {number} channel */
  async open(channel) {
    this.channel = channel;
    element("channel-form").hidden = false;
    source.focus();
    this.#files = await listMedia(this.#connection);
    this.#list(source.value);
  }

  close() {
    this.channel = undefined;
    element("channel-form").hidden = true;
    this.#listener.closed();
  }

  /**
   * @param {string} pass
   * @param {Wire | undefined} wire
   * @param {string} obstacle Why it cannot be changed, if it cannot.
   */
  show(pass, wire, obstacle) {
    const input = wire?.input === "blank" ? "" : (wire?.input ?? "");
    showText("channel-title", `iChannel${this.channel} of ${pass}`);
    showText("channel-obstacle", obstacle);
    find("channel-fields", HTMLFieldSetElement).disabled = !!obstacle;
    this.#list(input);
    const isMusic =
      wire?.reading === "audio" || standIns.some((it) => `stock:${it.name}` === input && it.kind === "music");
    filter.disabled = wrap.disabled = !input || input === "keyboard" || isMusic;
    flip.disabled = filter.disabled || !input.includes(":");
    [filter.value, wrap.value, flip.checked] = [
      wire?.filter ?? "",
      wire?.wrap ?? "",
      !flip.disabled && !!wire?.vflip,
    ];
  }

  /** @param {string} current It is listed, whatever it is. */
  #list(current) {
    const { form, leaves } = this.#documents.current;
    const inTabs = form.tabs().map(({ pass }) => pass);
    /** @param {string} pass */
    const exists = (pass) => inTabs.includes(pass) || !!leaves[0]?.text?.includes(`.pass ${keywordOf(pass)}`);
    /** @type {[label: string, inputs: string[]][]} */
    const groups = [
      ["Passes", TARGETS.filter(exists).map(keywordOf)],
      ["Devices", ["keyboard"]],
      ["Files", this.#files.map(({ name }) => `file:${name}`)],
    ];
    for (const [kind, label] of Object.entries(STAND_INS)) {
      groups.push([
        `Stock ${label}`,
        standIns.filter((it) => it.kind === kind).map(({ name }) => `stock:${name}`),
      ]);
    }
    if (current && !groups.some(([, inputs]) => inputs.includes(current))) groups[2][1].unshift(current);
    // A menu that is open must not be made again under the pointer.
    if (JSON.stringify(groups) !== this.#listed) {
      /** @param {string} input */
      const option = (input) => new Option(labelOf(input), input);
      const filled = groups.filter(([, inputs]) => inputs.length > 0);
      const menus = filled.map(([label, inputs]) =>
        Object.assign(make("optgroup", "", ...inputs.map(option)), { label }),
      );
      source.replaceChildren(option(""), ...menus);
    }
    this.#listed = JSON.stringify(groups);
    source.value = current;
  }
}

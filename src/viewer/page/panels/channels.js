// The four slots under the code, which show what a pass's channels read, and take what is dropped on them.

import { upload } from "../documents/media.js";
import { CHANNELS } from "../documents/passes.js";
import { parseWire } from "../documents/wire.js";
import { contextOf, element, make } from "../dom.js";
import { problemOf } from "../protocol.js";
import { ChannelForm, labelOf } from "./channel-form.js";

/** @import { Connection } from "../connection.js" */
/** @import { Documents } from "../documents/documents.js" */
/** @import { Wire } from "../documents/wire.js" */
/** @import { Compiled, Hello } from "../protocol.js" */
/** @import { Panes } from "./panes.js" */

const THUMBNAIL = { width: 96, height: 54 };
/** While playing, thumbnails follow this often. */
const REFRESH_MS = 500;

export class Channels {
  #slots = CHANNELS.map((channel) => this.#slot(channel));
  #form;
  #pass = "";
  /** @type {Compiled | undefined} */
  #compiled;
  /** @type {Set<string>} The slots that something other than their pass's own text wires, such as Common. */
  #inherited = new Set();
  /** @type {Hello | undefined} */
  #hello;
  #isAsking = false;
  #isStale = false;
  #askedAt = 0;
  #connection;
  #documents;
  #panes;

  /**
   * @param {Connection} connection
   * @param {Documents} documents
   * @param {Panes} panes
   */
  constructor(connection, documents, panes) {
    this.#connection = connection;
    this.#documents = documents;
    this.#panes = panes;
    this.#form = new ChannelForm(connection, documents, {
      wired: (channel, change) => this.#rewire(this.#pass, channel, change),
      given: (channel, file) => this.#take(channel, file),
      closed: () => this.update(),
    });
    element("channels").append(...this.#slots.map(({ button }) => button));
    // A file that misses the slots must not take the page's place.
    for (const type of /** @type {const} */ (["dragover", "drop"])) {
      window.addEventListener(
        type,
        (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
      );
    }
  }

  /** @param {Hello} hello */
  start(hello) {
    this.#hello = hello;
  }

  reset() {
    this.#compiled = undefined;
    this.#form.close();
  }

  /**
   * @param {Compiled} compiled
   * @param {boolean} isCurrent Whether the text is still the same.
   */
  follow(compiled, isCurrent) {
    this.#compiled = compiled;
    const { form } = this.#documents.current;
    if (isCurrent) this.#inherited.clear();
    for (const { name, channels } of isCurrent ? compiled.passes : []) {
      const unwritten = CHANNELS.filter((channel) => channels[channel] && !form.wireOf(name, channel));
      for (const channel of unwritten) this.#inherited.add(`${name} ${channel}`);
    }
    this.update();
  }

  /** @param {string} pass */
  show(pass) {
    if (pass === this.#pass) return;
    this.#pass = pass;
    this.#form.close();
    this.refresh(false);
  }

  update() {
    const [{ pass, text }, language] = [this.#panes.tab, this.#compiled?.language ?? "glsl"];
    const isPlainJson = /^\s*[{[]/.test(text);
    const hasChannels = pass ? pass !== "Common" : ["glsl", "tetra"].includes(language) && !isPlainJson;
    element("channels").hidden = !hasChannels;
    const samplers = this.#compiled?.host
      ? this.#compiled.passes.find(({ name }) => name === this.#pass)?.samplers
      : [];
    for (const [channel, { button, heading, label }] of this.#slots.entries()) {
      const wire = this.#wireOf(this.#pass, channel);
      label.textContent = labelOf(wire?.input ?? "");
      heading.textContent = samplers?.[channel] ?? `iChannel${channel}`;
      button.title = `${heading.textContent} of ${this.#pass}: ${label.textContent}`;
      button.classList.toggle("empty", !wire);
      button.ariaExpanded = String(this.#form.channel === channel);
      if (this.#form.channel === channel) this.#form.show(this.#pass, wire, this.#obstacle(channel));
    }
  }

  /**
   * Fetches the thumbnails, which are of the frame that was last asked for.
   * @param {boolean} isPlaying
   */
  async refresh(isPlaying) {
    if (isPlaying && performance.now() - this.#askedAt < REFRESH_MS) return;
    this.#isStale = this.#isAsking;
    if (this.#isAsking) return;
    const pass = this.#pass;
    const hasAny = this.#compiled?.passes.find(({ name }) => name === pass)?.channels.some(Boolean);
    [this.#isAsking, this.#askedAt] = [true, performance.now()];
    const reply = hasAny
      ? await this.#connection.request("thumbnails", { pass, ...THUMBNAIL })
      : { problem: true };
    this.#isAsking = false;
    for (const [channel, { context }] of this.#slots.entries()) {
      const bytes = "bytes" in reply && reply.bytes?.[channel];
      if (bytes) context.putImageData(new ImageData(new Uint8ClampedArray(bytes), THUMBNAIL.width), 0, 0);
      else if (reply.problem) context.reset();
    }
    if (this.#isStale) this.refresh(false);
    // It was cancelled along with something else.
    else if (!reply.problem && !("result" in reply && reply.result))
      setTimeout(() => this.refresh(true), REFRESH_MS);
  }

  /** @param {number} channel */
  #slot(channel) {
    const [canvas, label] = [Object.assign(make("canvas", ""), THUMBNAIL), make("span", "input-name")];
    const heading = make("span", "channel-name");
    const button = make("button", "slot", canvas, heading, label);
    Object.assign(button, { type: "button", id: `channel-${channel}` });
    button.addEventListener("click", () => {
      if (this.#form.channel === channel) return this.#form.close();
      this.#form.open(channel);
      this.update();
    });
    button.addEventListener("dragenter", () => button.classList.add("awaiting"));
    button.addEventListener("dragleave", () => button.classList.remove("awaiting"));
    button.addEventListener("drop", ({ dataTransfer }) => {
      button.classList.remove("awaiting");
      if (dataTransfer?.files[0]) this.#take(channel, dataTransfer.files[0]);
    });
    return { button, heading, label, context: contextOf(canvas) };
  }

  /**
   * What the text says, with the compiler's word for what it leaves open.
   * @param {string} pass
   * @param {number} channel
   * @returns {Wire | undefined}
   */
  #wireOf(pass, channel) {
    const spec = this.#compiled?.passes.find(({ name }) => name === pass)?.channels[channel];
    const found = spec ? parseWire(spec) : undefined;
    if (this.#obstacle(channel)) return found;
    const written = this.#documents.current.form.wireOf(pass, channel);
    if (!written) return this.#inherited.has(`${pass} ${channel}`) ? found : undefined;
    if (!found || written.input !== found.input) return written;
    const { filter = found.filter, wrap = found.wrap, vflip = found.vflip } = written;
    return { ...written, filter, wrap, vflip };
  }

  /**
   * Why the page cannot wire a channel, if it cannot.
   * @param {number} channel
   */
  #obstacle(channel) {
    const [flag, host] = [`--channel${channel}`, this.#compiled?.host];
    const hasOptions = this.#documents.current.file || !this.#hello?.file;
    if (hasOptions && this.#pass === "Image" && this.#hello?.options.some(([name]) => name === flag)) {
      return `The command line's ${flag} decides what this reads.`;
    }
    return host
      ? `A shader for ${host} gets its pictures from its own text, or from --texture or ${flag}.`
      : "";
  }

  /**
   * @param {string} pass
   * @param {number} channel
   * @param {Partial<Wire>} change Another input comes with its own sampler, and an empty one unwires.
   */
  #rewire(pass, channel, change) {
    const { form } = this.#documents.current;
    const [shown, written] = [this.#wireOf(pass, channel), form.wireOf(pass, channel)];
    const wanted = change.input ? { input: change.input } : { input: "", ...(written ?? shown), ...change };
    // Common or an included file may have wired it, and the pass has the last word.
    const wire = wanted.input ? wanted : shown && !written ? { input: "blank" } : undefined;
    this.#documents.edit(() => form.rewire?.(pass, channel, wire));
  }

  /**
   * @param {number} channel
   * @param {File} file
   */
  async #take(channel, file) {
    const [pass, sheet, { button }] = [this.#pass, this.#documents.current, this.#slots[channel]];
    this.#panes.problems.report("upload", []);
    button.ariaBusy = "true";
    try {
      if (this.#obstacle(channel)) throw new Error(this.#obstacle(channel));
      const name = await upload(file, this.#hello?.mostUploadBytes ?? 0);
      if (sheet === this.#documents.current) this.#rewire(pass, channel, { input: `file:${name}` });
    } catch (error) {
      const cause = error instanceof Error ? error.message : error;
      this.#panes.problems.report("upload", [problemOf(`cannot use ${file.name}: ${cause}`)]);
    }
    button.ariaBusy = "false";
  }
}

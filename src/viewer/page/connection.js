// The socket to the server: requests with replies, and events.

import { readAttachment, readPatch } from "./protocol.js";

/** @import { DiskFile, Hello, Patch, Reply, Requests } from "./protocol.js" */

/**
 * @typedef {object} Listener
 * @property {(hello: Hello) => void} hello Also after each reconnection.
 * @property {(file: DiskFile, hasOthers: boolean) => void} disk Others are includes and media.
 * @property {(patch: Patch) => void} patch
 * @property {(done: number, total: number) => void} replaying
 * @property {(done: number, total: number) => void} rendering
 * @property {() => void} lost
 */

const RETRY_MS = 1000;

export class Connection {
  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {Map<number, (reply: object) => void>} */
  #waiting = new Map();
  /** @type {Map<number, ArrayBuffer[]>} The bytes that have come ahead of each reply. */
  #attached = new Map();
  #lastId = 0;
  /** The request that gives way to the next frame, pick or thumbnails, if one is unanswered. */
  #idleId = 0;

  /** @param {Listener} listener */
  open(listener) {
    const socket = new WebSocket(new URL("socket", location.href.replace(/^http/, "ws")));
    socket.binaryType = "arraybuffer";
    // A JPEG takes time to decode, and later messages must not overtake it.
    let queue = Promise.resolve();
    socket.addEventListener("message", ({ data }) => {
      queue = queue.then(() => this.#receive(data, listener)).catch(reportError);
    });
    socket.addEventListener("close", () => {
      listener.lost();
      for (const resolve of this.#waiting.values()) resolve({});
      this.#waiting.clear();
      this.#attached.clear();
      setTimeout(() => this.open(listener), RETRY_MS);
    });
    this.#socket = socket;
  }

  /**
   * @template {keyof Requests} Type
   * @param {Type} type
   * @param {Requests[Type][0]} fields
   * @returns {Promise<Reply<Requests[Type][1]>>}
   */
  request(type, fields) {
    if (this.#socket?.readyState !== WebSocket.OPEN) return Promise.resolve({});
    if (this.#waiting.has(this.#idleId) && ["draw", "inspect", "thumbnails"].includes(type)) {
      this.#idleId = 0;
      this.request("cancel", {});
    }
    const id = ++this.#lastId;
    // Half of a surrogate pair is not Unicode, and the server would refuse it.
    const text = JSON.stringify({ id, type, ...fields }, (_, value) =>
      typeof value === "string" ? value.toWellFormed() : value,
    );
    this.#socket.send(text);
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  /**
   * As `request`, for work that the user should never have to wait for. No frame may be on its way.
   * @template {keyof Requests} Type
   * @param {Type} type
   * @param {Requests[Type][0]} fields
   */
  requestWhileIdle(type, fields) {
    const reply = this.request(type, fields);
    this.#idleId = this.#lastId;
    return reply;
  }

  /**
   * @param {string | ArrayBuffer} data
   * @param {Listener} listener
   */
  async #receive(data, listener) {
    if (typeof data !== "string") {
      const part = readAttachment(data);
      if (!part) return listener.patch(await readPatch(data));
      return void this.#attached.set(part.id, [...(this.#attached.get(part.id) ?? []), part.bytes]);
    }
    const message = JSON.parse(data);
    if (message.type === "hello") listener.hello(message);
    if (message.type === "disk") listener.disk(message.file, message.hasOthers);
    if (message.type === "replaying") listener.replaying(message.done, message.total);
    if (message.type === "rendering") listener.rendering(message.done, message.total);
    if (message.type === "reply") {
      const { id, result, refusal } = message;
      const problem = refusal === "cancelled" ? undefined : refusal;
      this.#waiting.get(id)?.({ result, problem, bytes: this.#attached.get(id) });
      this.#attached.delete(id);
      this.#waiting.delete(id);
    }
  }
}

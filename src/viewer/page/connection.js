// The socket to the server: requests with replies, and events.

import { readPatch } from "./protocol.js";

/** @import { DiskFile, Hello, Patch, Reply, Requests } from "./protocol.js" */

/**
 * @typedef {object} Listener
 * @property {(hello: Hello) => void} hello Also after each reconnection.
 * @property {(file: DiskFile) => void} disk
 * @property {(patch: Patch) => void} patch
 * @property {(done: number, total: number) => void} replaying
 * @property {() => void} lost
 */

const RETRY_MS = 1000;

export class Connection {
  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {Map<number, (reply: object) => void>} */
  #waiting = new Map();
  #lastId = 0;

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
    const id = ++this.#lastId;
    // Half of a surrogate pair is not Unicode, and the server would refuse it.
    const text = JSON.stringify({ id, type, ...fields }, (_, value) =>
      typeof value === "string" ? value.toWellFormed() : value,
    );
    this.#socket.send(text);
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  /**
   * @param {string | ArrayBuffer} data
   * @param {Listener} listener
   */
  async #receive(data, listener) {
    if (typeof data !== "string") return listener.patch(await readPatch(data));
    const message = JSON.parse(data);
    if (message.type === "hello") listener.hello(message);
    if (message.type === "disk") listener.disk(message.file);
    if (message.type === "replaying") listener.replaying(message.done, message.total);
    if (message.type === "reply") {
      const { id, result, refusal } = message;
      this.#waiting.get(id)?.({ result, problem: refusal === "cancelled" ? undefined : refusal });
      this.#waiting.delete(id);
    }
  }
}

// The clock. It decides which frame to ask for, and when.

/** @import { Connection } from "./connection.js" */
/** @import { Input } from "./input.js" */
/** @import { Drawn, Frame, Reply } from "./protocol.js" */

export const FRAME_RATE = 60;
const FRAME_MS = 1000 / FRAME_RATE;
/** `iFrame` is exact up to here. */
const LAST_FRAME = 2 ** 24;
/** Below this a second frame is asked for early, so that the server draws while the page paints. */
const PIPELINE_SECONDS = 0.04;
/** How long a frame that is out of date may go on, so that dragging shows something. */
const GRACE_MS = 150;
/** Playing stops when errors have left nothing to show for this long. */
const HALT_MS = 1000;

/**
 * @typedef {object} Listener
 * @property {() => void} changed The time or the state has changed.
 * @property {(frame: Frame) => void} asked
 * @property {(reply: Reply<Drawn>) => void} drawn
 */

export class Player {
  isPlaying = true;
  /** Paused by errors, until the next edit. */
  isHalted = false;
  /** Whether the canvas has every pixel of the current frame, and nothing is on its way. */
  isSettled = false;
  time = 0;
  number = 0;
  quality = "adaptive";
  #size = { width: 640, height: 360 };
  #connection;
  #input;
  #listener;
  #isReady = false;
  #wasSettled = false;
  #hasBuffers = false;
  #mustReplay = false;
  /** Whether what has been asked for is out of date. */
  #isStale = true;
  /** Whether input is waiting for a paused frame. */
  #hasInput = false;
  /** @type {Frame | undefined} The current frame, once it has been asked for. */
  #frame;
  #unanswered = 0;
  #askedAt = 0;
  #due = 0;
  #lastShownAt = 0;
  #lastSeconds = Infinity;
  #isScheduled = false;

  /**
   * @param {Connection} connection
   * @param {Input} input
   * @param {Listener} listener
   */
  constructor(connection, input, listener) {
    this.#connection = connection;
    this.#input = input;
    this.#listener = listener;
    input.listen(() => {
      this.#hasInput = true;
      this.#wake();
    });
    // Time stands still in a hidden tab.
    document.addEventListener("visibilitychange", () => this.#restartClock());
  }

  /** Asks for nothing until `release`. */
  hold() {
    this.#wasSettled = this.isSettled;
    this.#isReady = this.isSettled = false;
  }

  /** @param {{hasBuffers: boolean}} [shader] A new shader, if there is one. */
  release(shader) {
    this.#isReady = true;
    if (shader) {
      this.#hasBuffers = shader.hasBuffers;
      this.#lastSeconds = Infinity;
      if (this.isHalted) this.play();
      this.#startAfresh();
    }
    this.#lastShownAt = performance.now();
    // A picture that was complete needs no drawing again after an edit that failed.
    this.isSettled = this.#wasSettled && !this.#isStale && !this.isPlaying;
    this.#isStale = !this.isSettled;
    this.#tick(performance.now());
    this.#wake();
  }

  play() {
    this.isPlaying = true;
    this.isHalted = this.isSettled = false;
    this.#wasSettled = false;
    if (this.#unanswered > 0) this.#isStale = true;
    this.#restartClock();
    this.#wake();
  }

  pause() {
    this.isPlaying = this.isHalted = false;
    this.#wake();
  }

  /** @param {number} number */
  seek(number) {
    this.number = Math.max(0, Math.min(LAST_FRAME, Math.round(number) || 0));
    this.time = this.number / FRAME_RATE;
    this.#frame = undefined;
    this.#mustReplay = this.#isStale = true;
    this.isSettled = false;
    this.#wake();
  }

  /** @param {string} size Such as `640x360`. */
  resize(size) {
    const [width, height] = size.split("x").map(Number);
    this.#size = { width, height };
    this.#startAfresh();
  }

  /** New buffers are empty: a playing shader starts again, and a paused one is run up to its frame. */
  #startAfresh() {
    if (this.#hasBuffers) this.seek(this.isPlaying ? 0 : this.number);
    this.#frame &&= { ...this.#frame, ...this.#size };
    this.#isStale = true;
    this.isSettled = false;
    this.#wake();
  }

  #restartClock() {
    this.#askedAt = this.#lastShownAt = performance.now();
  }

  #wake() {
    this.#listener.changed();
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    requestAnimationFrame((now) => {
      this.#isScheduled = false;
      this.#tick(now);
    });
  }

  /** @param {number} now */
  #tick(now) {
    if (!this.#isReady) return;
    const isFree = this.#unanswered === 0;
    // Cancelling would lose what the input does to the buffers.
    const interrupts = this.#isStale || (this.#hasInput && !this.isPlaying && !this.#hasBuffers);
    if (interrupts && (isFree || now - this.#askedAt > GRACE_MS)) {
      if (!isFree) this.#connection.request("cancel", {});
      this.#ask(now);
    } else if (this.isPlaying) {
      const mayOverlap = this.#unanswered === 1 && this.#lastSeconds < PIPELINE_SECONDS && !this.#mustReplay;
      if (!interrupts && (isFree || mayOverlap) && now >= this.#due) this.#ask(now);
    } else if (isFree && (this.#hasInput || !this.isSettled)) {
      this.#ask(now);
    }
    if (this.isPlaying || this.#isStale || this.#hasInput) this.#wake();
  }

  /** @param {number} now */
  async #ask(now) {
    const frame = this.#nextFrame(now);
    const [quality, replay] = [this.isPlaying ? this.quality : "refined", this.#mustReplay];
    this.#askedAt = now;
    // On a faster display some refreshes are skipped. Half a frame of slack absorbs jitter.
    this.#due = Math.max(this.#due + FRAME_MS, now + FRAME_MS / 2);
    this.#isStale = this.isSettled = false;
    this.#unanswered++;
    const pending = this.#connection.request("draw", { frame, quality, replay });
    this.#listener.asked(frame);
    this.#listener.changed();
    const reply = await pending;
    this.#unanswered--;
    if (reply.result || reply.problem) this.#finish(frame, quality, reply);
    // A slow shader does not wait for the display, unless nobody is looking.
    if (this.#lastSeconds >= PIPELINE_SECONDS && !document.hidden) this.#tick(performance.now());
    this.#wake();
  }

  /** @param {number} now */
  #nextFrame(now) {
    let rate = FRAME_RATE;
    if (this.#frame) {
      const staysPut = this.isPlaying ? this.#mustReplay && this.#hasBuffers : !this.#hasInput;
      if (staysPut) return this.#frame;
      if (this.isPlaying) {
        rate = 1000 / Math.max(1, now - this.#askedAt);
        this.time += 1 / rate;
      }
      if (this.isPlaying || this.#hasBuffers) this.number++;
    }
    this.#hasInput = this.#input.hasPress;
    const { time, number } = this;
    this.#frame = { ...this.#size, number, time, rate, date: today(), ...this.#input.take() };
    return this.#frame;
  }

  /**
   * @param {Frame} frame
   * @param {string} quality
   * @param {Reply<Drawn>} reply
   */
  #finish(frame, quality, reply) {
    const { result } = reply;
    const isCurrent = frame === this.#frame && !this.#isStale;
    if (isCurrent) this.#mustReplay = false;
    this.#lastSeconds = result?.seconds ?? Infinity;
    if (result?.shown) this.#lastShownAt = performance.now();
    else if (this.isPlaying && performance.now() - this.#lastShownAt > HALT_MS) {
      this.isPlaying = false;
      this.isHalted = true;
    }
    const isExact = !result || (result.step === 1 && quality !== "compressed");
    this.isSettled = isCurrent && isExact && this.#isReady && !this.isPlaying && this.#unanswered === 0;
    this.#listener.drawn(reply);
  }
}

/** `iDate`: the year, the month from 0, the day, and seconds since midnight. */
function today() {
  const now = new Date();
  const seconds = now.getHours() * 3600 + now.getMinutes() * 60 + now.getSeconds();
  return [now.getFullYear(), now.getMonth(), now.getDate(), seconds + now.getMilliseconds() / 1000];
}

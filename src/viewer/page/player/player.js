// The clock. It decides which frame to ask for, and when.
//
// Frames are those of `tetra render`: frame n is at n / rate. To keep up with real time, a shader without buffers
// skips frames. One with buffers cannot, so it leaves the grid, and takes a longer step for each frame.

import { frameInputs } from "./input.js";
import { Journal } from "./journal.js";

/** @import { Connection } from "../connection.js" */
/** @import { Input, InputState } from "./input.js" */
/** @import { Drawn, Frame, Reply } from "../protocol.js" */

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
/** How many seconds a shader with buffers may fall behind before it leaves the grid. */
const MOST_LAG = 0.1;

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
  /** While recording, time slows down sooner than leave the grid. */
  isRecording = false;
  time = 0;
  number = 0;
  /** The grid's frames a second. */
  rate = FRAME_RATE;
  quality = "adaptive";
  /** The pass that is shown. */
  pass = "Image";
  size = { width: 640, height: 360 };
  /** `iDate` at time 0. */
  startDate = dateAt(0);
  /** The input since the last seek. */
  journal = new Journal();
  /** @type {InputState | undefined} What the current frame saw, unless there has been none since the last seek. */
  seen;
  /** @type {Frame | undefined} The current frame, once it has been asked for. */
  frame;
  /** Whether every frame since the last seek has been on the grid. */
  isOnGrid = true;
  /** How many seconds `time` is behind real time. */
  #lag = 0;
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
  #unanswered = 0;
  #askedAt = 0;
  #due = 0;
  #lastShownAt = 0;
  #lastSeconds = Infinity;
  #isScheduled = false;
  /** Whether the last refresh found a frame due, and the server busy. */
  #isOverdue = false;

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
    if (this.rate !== FRAME_RATE) [this.rate, this.isOnGrid] = [FRAME_RATE, false];
    this.#restartClock();
    this.#wake();
  }

  pause() {
    this.isPlaying = this.isHalted = this.isRecording = false;
    this.#wake();
  }

  /** Plays from the start, with a new journal. */
  record() {
    this.seek(0);
    this.isRecording = true;
    this.play();
  }

  /**
   * Goes to a frame as if the input had always been as it is now.
   * @param {number} number
   */
  seek(number) {
    [this.rate, this.seen] = [FRAME_RATE, undefined];
    this.#goTo(Math.round(number) || 0);
    this.startDate = dateAt(this.time);
  }

  /** Makes a paused frame one that `tetra render` can give: buffers that left the grid are run again on a coarser one. */
  returnToGrid() {
    if (!this.isPlaying && !this.isOnGrid) this.#replay();
  }

  /** The time that is playing now, which may be between frames. */
  get now() {
    const isRunning =
      this.isPlaying && !document.hidden && !!this.frame && !(this.#mustReplay && this.#hasBuffers);
    return isRunning ? this.time + (performance.now() - this.#askedAt) / 1000 : undefined;
  }

  /** Whether input is about to join the journal, by a frame more. */
  get isJournalBehind() {
    return this.#hasInput && !!this.seen && !this.isPlaying && this.#isReady;
  }

  /** The journal, as a file. */
  get events() {
    return this.journal.text(this.size, this.#input.uniforms);
  }

  /** @param {string} size Such as `640x360`. */
  resize(size) {
    const [width, height] = size.split("x").map(Number);
    this.size = { width, height };
    // The journal's positions were for the old size.
    this.seek(this.isPlaying && this.#hasBuffers ? 0 : this.time * FRAME_RATE);
  }

  /** @param {string} pass */
  show(pass) {
    if (pass === this.pass) return;
    this.pass = pass;
    this.#redraw();
  }

  /** New buffers are empty: a playing shader starts again, and a paused one is run up to its frame. */
  #startAfresh() {
    if (this.#hasBuffers && this.isPlaying) this.seek(0);
    else if (this.#hasBuffers || !this.isOnGrid) this.#replay();
    this.frame &&= { ...this.frame, uniforms: this.#input.uniforms, events: undefined };
    this.#redraw();
  }

  /** Runs the frames so far again, on the grid and with the journal's input. */
  #replay() {
    if (!this.isOnGrid) {
      const played = this.#hasBuffers ? Math.round(this.number / this.time) : FRAME_RATE;
      this.rate = Math.max(1, Math.min(FRAME_RATE, played || 1));
    }
    this.#goTo(this.isOnGrid ? this.number : Math.ceil(this.time * this.rate - 1e-6));
  }

  /** @param {number} number */
  #goTo(number) {
    this.number = Math.max(0, Math.min(LAST_FRAME, number));
    [this.time, this.frame, this.#lag] = [this.number / this.rate, undefined, 0];
    this.#mustReplay = this.isOnGrid = true;
    this.#redraw();
  }

  #redraw() {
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
      this.#isOverdue = now >= this.#due;
      if (!interrupts && (isFree || mayOverlap) && this.#isOverdue) this.#ask(now);
    } else if (isFree && (this.#hasInput || !this.isSettled)) {
      this.#ask(now);
    }
    if (this.isPlaying || this.#isStale || this.#hasInput) this.#wake();
  }

  /** @param {number} now */
  async #ask(now) {
    const frame = this.#nextFrame(now);
    const quality = this.isPlaying ? this.quality.replace("steady", "full") : "refined";
    this.#askedAt = now;
    // On a faster display some refreshes are skipped. Half a frame of slack absorbs jitter.
    this.#due = Math.max(this.#due + FRAME_MS, now + FRAME_MS / 2);
    this.#isStale = this.isSettled = this.#isOverdue = false;
    this.#unanswered++;
    const pending = this.#connection.request("draw", {
      frame,
      quality,
      replay: this.#mustReplay,
      pass: this.pass,
    });
    this.#listener.asked(frame);
    this.#listener.changed();
    const reply = await pending;
    this.#unanswered--;
    if (reply.result || reply.problem) this.#finish(frame, quality, reply);
    // A frame that is overdue does not wait for the display, unless nobody is looking.
    if ((this.#lastSeconds >= PIPELINE_SECONDS || this.#isOverdue) && !document.hidden)
      this.#tick(performance.now());
    this.#wake();
  }

  /** @param {number} now */
  #nextFrame(now) {
    let { rate } = this;
    if (this.frame) {
      const staysPut = this.isPlaying ? this.#mustReplay && this.#hasBuffers : !this.#hasInput;
      if (staysPut) return this.frame;
      if (this.isPlaying) rate = this.#advance(Math.max(1, now - this.#askedAt) / 1000);
      else if (this.#hasBuffers) this.#step(1);
    }
    this.#hasInput = this.#input.hasPress;
    const [{ time, number, startDate }, state] = [this, this.#input.take()];
    if (this.seen) this.journal.note(state, time);
    else this.journal = new Journal(state, time);
    this.seen = state;
    const events = this.#mustReplay && this.#hasBuffers ? this.events : undefined;
    this.frame = { ...this.size, number, time, rate, startDate, events, ...frameInputs(state) };
    return this.frame;
  }

  /**
   * Moves on to the next frame to draw, and gives its `iFrameRate`.
   * @param {number} seconds How long it is since the last one.
   */
  #advance(seconds) {
    const mayLag = this.quality === "steady" || (this.isRecording && this.#hasBuffers);
    const lag = mayLag ? 0 : Math.max(-1 / this.rate, this.#lag + seconds - 1 / this.rate);
    if (this.#hasBuffers && !mayLag && (!this.isOnGrid || lag > MOST_LAG)) {
      [this.time, this.#lag, this.isOnGrid] = [this.time + this.#lag + seconds, 0, false];
      this.number++;
      return 1 / seconds;
    }
    const skipped = this.#hasBuffers ? 0 : Math.max(0, Math.floor(lag * this.rate));
    this.#lag = lag - skipped / this.rate;
    this.#step(1 + skipped);
    return this.rate;
  }

  /** @param {number} frames */
  #step(frames) {
    this.number = Math.min(LAST_FRAME, this.number + frames);
    this.time = this.isOnGrid ? this.number / this.rate : this.time + frames / this.rate;
  }

  /**
   * @param {Frame} frame
   * @param {string} quality
   * @param {Reply<Drawn>} reply
   */
  #finish(frame, quality, reply) {
    const { result } = reply;
    const isCurrent = frame === this.frame && !this.#isStale;
    if (isCurrent && this.#mustReplay) {
      this.#mustReplay = false;
      // Running the buffers, or opening a new shader's media, is not time that has been played.
      if (this.#hasBuffers) this.#restartClock();
    }
    // A frame that was cancelled, as by an edit, is missing from the buffers.
    if (isCurrent && result && !result.isInOrder) this.isOnGrid = false;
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

/**
 * `iDate` some seconds ago: the year, the month from 0, the day, and whole seconds since midnight.
 * @param {number} ago
 */
function dateAt(ago) {
  const then = new Date(Date.now() - 1000 * ago);
  const seconds = then.getHours() * 3600 + then.getMinutes() * 60 + then.getSeconds();
  return [then.getFullYear(), then.getMonth(), then.getDate(), seconds];
}

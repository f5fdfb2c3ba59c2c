// Plays the shader's sound. The picture's clock leads: blocks of samples are fetched ahead, and each is
// scheduled for the moment at which that clock will reach it.

import { element } from "../dom.js";

/** @import { Connection } from "../connection.js" */
/** @import { Problem } from "../protocol.js" */
/** @import { Player } from "./player.js" */

/** As in sound.rs. */
const BLOCKS_PER_SECOND = 4;
const BLOCKS_AHEAD = 3;
const TICK_MS = 40;
/** When the two clocks are more seconds apart than this, the sound starts again from the picture's. */
const MOST_DRIFT = 0.06;
/** After that it waits for this many seconds, so that a picture that cannot keep time does not stutter. */
const SETTLING = 0.1;

const button = element("sound");

export class Speaker {
  #isWanted = true;
  /** Samples a second: 0 for no sound, and nothing until the server has said. */
  #rate = /** @type {number | undefined} */ (0);
  /** @type {AudioContext | undefined} */
  #context;
  /** @type {{offset: number, since: number, next: number} | undefined} `offset` is iTime less the context's time. */
  #run;
  /** @type {Set<AudioBufferSourceNode>} */
  #scheduled = new Set();
  #isAsking = false;
  #shaders = 0;
  #connection;
  #player;
  #report;

  /**
   * @param {Connection} connection
   * @param {Player} player
   * @param {(error?: Problem, warning?: Problem | null) => void} report
   */
  constructor(connection, player, report) {
    this.#connection = connection;
    this.#player = player;
    this.#report = report;
    button.addEventListener("click", () => {
      this.#isWanted = button.ariaPressed !== "true";
      this.#tick();
    });
    setInterval(() => this.#tick(), TICK_MS);
    document.addEventListener("visibilitychange", () => this.#tick());
  }

  /** After an edit, what is scheduled plays out and the new sound follows it. */
  shaderChanged() {
    this.#shaders++;
    this.#rate = undefined;
  }

  #tick() {
    const [now, rate] = [this.#player.now, this.#rate];
    if (rate === undefined) return void this.#fetch(this.#run?.next ?? blockAt(this.#player.time));
    // A browser allows no sound until the user has done something on the page.
    const isOn = this.#isWanted && navigator.userActivation.hasBeenActive;
    if (button.ariaPressed !== String(isOn)) button.ariaPressed = String(isOn);
    if (!isOn || !rate || now === undefined) return this.#stop();
    const context = this.#contextAt(rate);
    if (context.state !== "running") return void context.resume();
    const offset = now + (context.outputLatency ?? 0) - context.currentTime;
    if (!this.#run || Math.abs(offset - this.#run.offset) > MOST_DRIFT) {
      this.#stop();
      this.#run = { offset, since: context.currentTime, next: 0 };
    }
    const run = this.#run;
    run.next = Math.max(run.next, blockAt(now));
    if (context.currentTime - run.since > SETTLING && run.next <= blockAt(now) + BLOCKS_AHEAD)
      this.#fetch(run.next);
  }

  /**
   * Blocks join without a click only if the context has the samples' own rate.
   * @param {number} sampleRate
   */
  #contextAt(sampleRate) {
    if (this.#context?.sampleRate !== sampleRate) {
      this.#stop();
      this.#context?.close();
      this.#context = new AudioContext({ sampleRate });
    }
    return this.#context;
  }

  #stop() {
    for (const source of this.#scheduled) source.stop();
    this.#scheduled.clear();
    this.#run = undefined;
  }

  /** @param {number} block */
  async #fetch(block) {
    if (this.#isAsking) return;
    const [run, shaders, uniforms] = [this.#run, this.#shaders, this.#player.frame?.uniforms ?? {}];
    this.#isAsking = true;
    const { result, problem, bytes } = await this.#connection.request("sound", { block, uniforms });
    this.#isAsking = false;
    if (shaders !== this.#shaders) return;
    this.#rate = result?.rate ?? 0;
    this.#report(problem, result?.fallback);
    button.hidden = !this.#rate;
    button.title = result?.isStandIn ? "Sound: a stand-in, as the real music is not at hand" : "Sound";
    const context = this.#context;
    if (!result || !bytes || !run || run !== this.#run || !context || result.rate !== context.sampleRate)
      return;
    run.next = block + 1;
    this.#schedule(context, new Int16Array(bytes[0]), result.first - Math.round(run.offset * result.rate));
    this.#tick();
  }

  /**
   * @param {AudioContext} context
   * @param {Int16Array} samples Left and right in turn.
   * @param {number} first The first one's place on the context's clock, in samples.
   */
  #schedule(context, samples, first) {
    const { sampleRate, currentTime } = context;
    const buffer = context.createBuffer(2, samples.length / 2, sampleRate);
    for (const side of [0, 1]) {
      const levels = buffer.getChannelData(side);
      for (let index = 0; index < levels.length; index++) levels[index] = samples[2 * index + side] / 32768;
    }
    const missed = Math.max(0, Math.ceil(currentTime * sampleRate) - first);
    if (missed >= buffer.length) return;
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start((first + missed) / sampleRate, missed / sampleRate);
    source.addEventListener("ended", () => this.#scheduled.delete(source));
    this.#scheduled.add(source);
  }
}

/** @param {number} time */
function blockAt(time) {
  return Math.floor(time * BLOCKS_PER_SECOND);
}

// The controls and figures under the picture.

import { download, element, find, showText } from "../dom.js";
import { FRAME_RATE } from "./player.js";
import { canvas } from "./screen.js";

/** @import { Player } from "./player.js" */
/** @import { Drawn } from "../protocol.js" */

const SHORTEST_SLIDER = 30 * FRAME_RATE;
/** Figures are means over this long. */
const MEAN_MS = 500;
/** While playing, the controls follow this often: laying the page out for every frame would slow the shader. */
const REFRESH_MS = 100;

const slider = find("slider", HTMLInputElement);
const time = find("time", HTMLInputElement);

/** @param {number} seconds */
export function duration(seconds) {
  return seconds >= 1 ? `${seconds.toFixed(2)} s` : `${(seconds * 1000).toFixed(seconds < 0.1 ? 1 : 0)} ms`;
}

export class Transport {
  #player;
  #shownAt = 0;
  #wasPlaying = false;
  #wasRecording = false;
  #isDragging = false;
  #wantsSnapshot = false;
  #step = 1;
  #isShowing = true;
  #replaying = "";
  #mean = { since: 0, frames: 0, seconds: 0 };
  #name;

  /**
   * @param {Player} player
   * @param {() => string} name The shader's, with no extension.
   */
  constructor(player, name) {
    this.#player = player;
    this.#name = name;
    const toggle = () => (player.isPlaying ? player.pause() : player.play());
    element("play").addEventListener("click", toggle);
    document.addEventListener("keydown", (event) => {
      if (!event.altKey || event.key !== "Enter") return;
      event.preventDefault();
      toggle();
    });
    element("rewind").addEventListener("click", () => player.seek(0));
    slider.addEventListener("input", () => player.seek(slider.valueAsNumber));
    slider.addEventListener("pointerdown", () => this.#drag());
    time.addEventListener("focus", () => player.pause());
    time.addEventListener("change", () => player.seek(time.valueAsNumber * FRAME_RATE));
    const [size, quality] = [find("size", HTMLSelectElement), find("quality", HTMLSelectElement)];
    size.addEventListener("change", () => player.resize(size.value));
    player.quality = quality.value;
    quality.addEventListener("change", () => {
      player.quality = quality.value;
    });
    const view = find("view", HTMLSelectElement);
    view.addEventListener("change", () => player.show(view.value));
    element("record").addEventListener("click", () =>
      player.isRecording ? player.pause() : player.record(),
    );
    element("full-screen").hidden = !document.fullscreenEnabled;
    element("full-screen").addEventListener("click", async () => {
      await element("stage").requestFullscreen();
      canvas.focus();
    });
    element("snapshot").addEventListener("click", () => {
      this.#wantsSnapshot = true;
      player.pause();
    });
  }

  /**
   * Lists the passes that can be shown.
   * @param {string[]} passes
   */
  offer(passes) {
    const view = find("view", HTMLSelectElement);
    if (String([...view.options].map(({ value }) => value)) !== String(passes)) {
      view.replaceChildren(...passes.map((pass) => new Option(pass, pass)));
    }
    view.hidden = passes.length < 2;
    if (!passes.includes(this.#player.pass)) this.#player.show("Image");
    view.value = this.#player.pass;
  }

  /** The clock stands still while the slider is held. */
  #drag() {
    const [wasPlaying, listening] = [this.#player.isPlaying, new AbortController()];
    this.#isDragging = true;
    this.#player.pause();
    const release = () => {
      listening.abort();
      this.#isDragging = false;
      if (wasPlaying) this.#player.play();
    };
    for (const end of ["pointerup", "pointercancel"]) {
      window.addEventListener(end, release, { signal: listening.signal });
    }
  }

  /** @param {Drawn} drawn */
  count({ step, shown, seconds }) {
    [this.#step, this.#isShowing, this.#replaying] = [step, shown, ""];
    const [mean, now] = [this.#mean, performance.now()];
    mean.frames++;
    mean.seconds += seconds;
    if (this.#player.isPlaying && now - mean.since < MEAN_MS) return;
    const rate = (1000 * mean.frames) / (now - mean.since);
    if (this.#player.isPlaying) showText("rate", `${rate.toFixed(rate < 10 ? 1 : 0)} fps`);
    showText("frame-time", (step > 1 ? "≈" : "") + duration(mean.seconds / mean.frames));
    this.restartMean();
  }

  restartMean() {
    this.#mean = { since: performance.now(), frames: 0, seconds: 0 };
  }

  /**
   * @param {number} done
   * @param {number} total
   */
  replaying(done, total) {
    this.#replaying = `Running the buffers: frame ${done} of ${total}`;
    showText("activity", this.#replaying);
  }

  show() {
    const { isPlaying, isSettled, isRecording, time: seconds } = this.#player;
    if (isRecording !== this.#wasRecording && !this.#player.isJournalBehind) this.#showRecording(isRecording);
    if (isPlaying && this.#wasPlaying && performance.now() - this.#shownAt < REFRESH_MS) return;
    if (isPlaying !== this.#wasPlaying) {
      this.restartMean();
      showText("rate", isPlaying ? "…" : "paused");
    }
    [this.#wasPlaying, this.#shownAt] = [isPlaying, performance.now()];
    element("play").setAttribute("aria-label", isPlaying ? "Pause" : "Play");
    find("view", HTMLSelectElement).value = this.#player.pass;
    canvas.setAttribute("aria-busy", String(!isSettled));
    if (document.activeElement !== time) time.value = seconds.toFixed(2);
    if (!this.#isDragging) {
      const position = seconds * FRAME_RATE;
      slider.max = String(
        SHORTEST_SLIDER * 2 ** Math.max(0, Math.ceil(Math.log2(position / SHORTEST_SLIDER))),
      );
      slider.valueAsNumber = position;
    }
    showText("activity", this.#activity());
    if (this.#wantsSnapshot && isSettled) this.#saveFrame();
  }

  /** @param {boolean} isRecording */
  #showRecording(isRecording) {
    this.#wasRecording = isRecording;
    element("record").ariaPressed = String(isRecording);
    if (!isRecording) download(new Blob([this.#player.events]), `${this.#name()}.events.json`);
  }

  #activity() {
    if (this.#replaying) return this.#replaying;
    if (this.#player.isRecording) return "Recording the mouse, keys and controls";
    if (this.#player.isHalted) return "Stopped by an error";
    if (!this.#isShowing) return "The last good picture";
    if (this.#wantsSnapshot && !this.#player.isSettled) return "Finishing the frame to save it";
    return this.#player.isPlaying && this.#step > 1
      ? `${this.#step}×${this.#step} blocks: pause to refine`
      : "";
  }

  #saveFrame() {
    this.#wantsSnapshot = false;
    const name = `${this.#name()}-${this.#player.time.toFixed(2)}s.png`;
    canvas.toBlob((png) => png && download(png, name));
  }
}

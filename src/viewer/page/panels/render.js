// The panel that shows the command for the frame on the screen, and renders clips.

import { download, element, find, make, showText } from "../dom.js";
import { commandFor } from "./command.js";

/** @import { Connection } from "../connection.js" */
/** @import { Documents } from "../documents/documents.js" */
/** @import { Player } from "../player/player.js" */
/** @import { Compiled, Hello, Problem } from "../protocol.js" */

const [format, size] = ["clip-format", "clip-size"].map((id) => find(id, HTMLSelectElement));
const [seconds, rate, samples] = ["clip-seconds", "clip-rate", "clip-samples"].map((id) =>
  find(id, HTMLInputElement),
);
const progress = find("clip-progress", HTMLProgressElement);

export class RenderPanel {
  /** @type {Hello | undefined} */
  hello;
  /** @type {Compiled | undefined} The text in the page, if it has compiled. */
  compiled;
  /** @type {{name: string, text: string} | undefined} */
  #events;
  #isRendering = false;
  #connection;
  #documents;
  #player;

  /**
   * @param {Connection} connection
   * @param {Documents} documents
   * @param {Player} player
   * @param {() => void} opened
   */
  constructor(connection, documents, player, opened) {
    this.#connection = connection;
    this.#documents = documents;
    this.#player = player;
    element("open-render").addEventListener("click", () => {
      const isOpen = element("render").hidden;
      this.setOpen(!!isOpen);
      if (isOpen) opened();
    });
    element("copy-command").addEventListener("click", () => {
      getSelection()?.selectAllChildren(element("command"));
      navigator.clipboard.writeText(element("command").textContent ?? "").catch(() => {});
    });
    element("get-events").addEventListener("click", () => {
      if (this.#events) download(new Blob([this.#events.text]), this.#events.name);
    });
    element("clip").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#render();
    });
    element("stop-clip").addEventListener("click", () => connection.request("stop", {}));
    format.addEventListener("change", () => {
      // A GIF's delays are in hundredths of a second, and players refuse the shortest.
      if (format.value === "gif" && rate.valueAsNumber > 50) rate.value = "25";
    });
  }

  /** Follows the player and the text. */
  update() {
    if (element("render").hidden) return;
    const [player, sheet] = [this.#player, this.#documents.current];
    const isShown = player.isSettled && player.isOnGrid && player.pass === "Image";
    const command =
      isShown && this.hello && this.compiled && commandFor(this.hello, sheet, this.compiled, player);
    this.#events = command ? command.events : undefined;
    showText("command", command ? command.line : "");
    element("copy-command").hidden = !command;
    element("get-events").hidden = !this.#events;
    showText("command-note", command ? this.#needs() : this.#wait());
    find("start-clip", HTMLButtonElement).disabled = !this.compiled || this.#isRendering;
    player.returnToGrid();
  }

  /**
   * @param {number} done
   * @param {number} total
   */
  rendering(done, total) {
    progress.value = done / total;
    showText("clip-status", done < total ? `Frame ${Math.floor(done) + 1} of ${total}` : "Finishing");
  }

  /** @param {boolean} isOpen */
  setOpen(isOpen) {
    element("render").hidden = !isOpen;
    element("open-render").ariaPressed = String(isOpen);
    if (!isOpen) return;
    const player = this.#player;
    if (!player.journal.isSteady && player.time > 0)
      seconds.value = (Math.ceil(10 * player.time) / 10).toString();
    size.replaceChildren(
      ...[...find("size", HTMLSelectElement).options].map(({ value }) => new Option(value)),
    );
    size.value = `${player.size.width}x${player.size.height}`;
    player.show("Image");
    player.pause();
  }

  /** What must be done before the command is run. */
  #needs() {
    const { file, isUnsaved } = this.#documents.current;
    const steps = [
      !file ? "download the shader" : isUnsaved && "save the shader",
      this.#events && "download the events",
    ];
    const first = steps.filter(Boolean).join(" and ");
    const where = file ? "where you started the viewer" : "in the folder that has your files";
    return first
      ? `First ${first}. Run it ${where}${file && this.#events ? ", with the events there" : ""}.`
      : `Run it ${where}.`;
  }

  /** Why there is no command. */
  #wait() {
    if (!this.compiled) return "The shader does not compile.";
    if (this.#player.pass !== "Image") return "A command gives the Image pass. Show that to see it.";
    return this.#player.isPlaying ? "Pause to see the command." : "Waiting for the exact frame.";
  }

  async #render() {
    if (this.#isRendering) return;
    const [player, [width, height]] = [this.#player, size.value.split("x").map(Number)];
    const name = `${this.#documents.current.stem}.${format.value}`;
    this.#showState(true, "Starting", []);
    const { result, problem, bytes } = await this.#connection.request("clip", {
      format: format.value,
      width,
      height,
      rate: rate.valueAsNumber,
      frames: Math.max(1, Math.ceil(seconds.valueAsNumber * rate.valueAsNumber - 1e-6)),
      samples: samples.valueAsNumber,
      events: player.events,
      startDate: player.startDate,
      uniforms: player.frame?.uniforms ?? {},
    });
    if (result) download(new Blob(bytes), name);
    const status = result ? `Downloaded ${name}` : problem ? "Failed" : "Cancelled";
    this.#showState(false, status, problem ? [problem] : (result?.warnings ?? []));
  }

  /**
   * @param {boolean} isRendering
   * @param {string} status
   * @param {Problem[]} problems
   */
  #showState(isRendering, status, problems) {
    this.#isRendering = isRendering;
    progress.removeAttribute("value");
    progress.hidden = element("stop-clip").hidden = !isRendering;
    showText("clip-status", status);
    element("clip-problems").replaceChildren(
      ...problems.map(({ message, notes }) => make("li", "", [message, ...notes].join("\n"))),
    );
    this.update();
  }
}

// The picked pixel: its colour, its prints and its variables.

import { contextOf, element, find, link, make, showText } from "../dom.js";
import { canvas, nearestPixel, pixelAt } from "../player/screen.js";

/** @import { Connection } from "../connection.js" */
/** @import { Player } from "../player/player.js" */
/** @import { Panes } from "./panes.js" */
/** @import { Frame, Inspection, Variable } from "../protocol.js" */

/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** While playing, the pixel is run again this often. */
const REFRESH_MS = 250;

const fields = [find("pixel-x", HTMLInputElement), find("pixel-y", HTMLInputElement)];
const temporaries = find("temporaries", HTMLInputElement);
const loupe = contextOf(find("loupe", HTMLCanvasElement));

export class Inspector {
  #isOpen = false;
  #pixel = [0, 0];
  #size = { width: 1, height: 1 };
  #isAsking = false;
  #isStale = false;
  #askedAt = 0;
  #connection;
  #panes;
  #player;

  /**
   * @param {Connection} connection
   * @param {Panes} panes
   * @param {() => Player} player
   * @param {() => void} picking
   */
  constructor(connection, panes, player, picking) {
    this.#player = player;
    this.#connection = connection;
    this.#panes = panes;
    element("pick").addEventListener("click", () => {
      if (this.#isOpen) return this.setOpen(false);
      picking();
      this.#pick(canvas.width / 2, canvas.height / 2);
    });
    canvas.addEventListener("pointerdown", (event) => {
      if (!(this.#isOpen || event.altKey) || event.button !== 0) return;
      event.preventDefault();
      canvas.setPointerCapture(event.pointerId);
      picking();
      this.#pick(...pixelAt(event));
      canvas.focus({ preventScroll: true });
    });
    canvas.addEventListener("pointermove", (event) => {
      if (this.#isOpen && canvas.hasPointerCapture(event.pointerId)) this.#pick(...pixelAt(event));
    });
    canvas.addEventListener("keydown", (event) => {
      const move = ARROWS[event.key];
      if (!this.#isOpen || !(move || event.key === "Escape")) return;
      event.preventDefault();
      if (move) this.#pick(this.#pixel[0] + move[0], this.#pixel[1] + move[1]);
      else this.setOpen(false);
    });
    temporaries.addEventListener("change", () => this.refresh());
    for (const field of fields) {
      field.addEventListener("change", () => this.#pick(fields[0].valueAsNumber, fields[1].valueAsNumber));
    }
  }

  /**
   * Follows a frame that has just been asked for.
   * @param {Frame} frame
   * @param {boolean} isPlaying
   */
  follow({ width, height }, isPlaying) {
    const old = this.#size;
    this.#size = { width, height };
    if (!this.#isOpen) return;
    if (width !== old.width || height !== old.height) {
      this.#pixel = [(this.#pixel[0] * width) / old.width, (this.#pixel[1] * height) / old.height].map(
        Math.floor,
      );
      this.#showPosition();
    }
    if (!isPlaying || performance.now() - this.#askedAt > REFRESH_MS) this.refresh();
  }

  async refresh() {
    this.#isStale = this.#isAsking;
    if (!this.#isOpen || this.#isAsking) return;
    const [x, y] = this.#pixel;
    [this.#isAsking, this.#askedAt] = [true, performance.now()];
    const { result, problem } = await this.#connection.request("inspect", {
      x,
      y,
      pass: this.#player().pass,
    });
    this.#isAsking = false;
    if (result && this.#isOpen) this.#show(result);
    if (problem) showText("pixel-error", problem.message);
    if (this.#isStale) this.refresh();
  }

  /** Copies the pixel's surroundings from the canvas. */
  magnify() {
    if (!this.#isOpen) return;
    const [{ width, height }, [x, y]] = [loupe.canvas, this.#pixel];
    loupe.clearRect(0, 0, width, height);
    loupe.drawImage(canvas, (width >> 1) - x, (height >> 1) - (canvas.height - 1 - y));
  }

  /** @param {boolean} isOpen */
  setOpen(isOpen) {
    this.#isOpen = isOpen;
    element("pick").setAttribute("aria-pressed", String(isOpen));
    element("inspector").hidden = element("marker").hidden = !isOpen;
    document.body.classList.toggle("picking", isOpen);
    if (!isOpen) this.#panes.showValues([]);
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #pick(x, y) {
    this.#pixel = nearestPixel(x, y);
    this.setOpen(true);
    this.#showPosition();
    this.magnify();
    this.refresh();
  }

  #showPosition() {
    const [x, y] = this.#pixel;
    [fields[0].valueAsNumber, fields[1].valueAsNumber] = [x, y];
    element("marker").style.left = `${(100 * (x + 0.5)) / this.#size.width}%`;
    element("marker").style.top = `${100 - (100 * (y + 0.5)) / this.#size.height}%`;
  }

  /** @param {Inspection} inspection */
  #show({ colour, bytes, prints, printsAreCut, variables, error, place }) {
    const digits = bytes.slice(0, 3).map((byte) => byte.toString(16).padStart(2, "0"));
    element("swatch").style.background = element("hex").textContent = `#${digits.join("")}`;
    element("components").replaceChildren(
      ...colour.map((value, index) => make("div", "", make("dt", "", "rgba"[index]), make("dd", "", value))),
    );
    showText("place", place);
    showText("pixel-error", error ? `line ${error.line}: ${error.message}` : "");
    element("prints-section").hidden = !prints;
    element("prints").textContent = prints + (printsAreCut ? "\n… and more" : "");
    for (const variable of variables.filter(({ value }) => value.startsWith("["))) {
      variable.value = variable.value.replace(/, ?/g, ", ");
    }
    const wanted = variables.filter((variable) => temporaries.checked || this.#panes.isWritten(variable));
    const functions = [...Map.groupBy(wanted, (variable) => variable.function)];
    element("variables").replaceChildren(...functions.map(([name, own]) => this.#table(name, own)));
    this.#panes.showValues(variables);
  }

  /**
   * @param {string} name
   * @param {Variable[]} variables
   */
  #table(name, variables) {
    const heading = Object.assign(make("th", "", name === "<root>" ? "top level" : name), { colSpan: 3 });
    const table = make("tbody", "", make("tr", "", heading));
    for (const variable of variables) {
      const line = variable.line
        ? link(`:${variable.line}`, () => this.#panes.goTo(variable.file, variable.line))
        : "";
      table.append(
        make("tr", "", ...[variable.name, variable.value, line].map((cell) => make("td", "", cell))),
      );
    }
    return table;
  }
}

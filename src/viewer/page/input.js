// The mouse and the keyboard, as Shadertoy gives them to a shader.

import { canvas, pixelAt } from "./screen.js";

export class Input {
  #position = [0, 0];
  #press = [0, 0];
  #isDown = false;
  #justClicked = false;
  /** @type {Set<number>} */
  #held = new Set();
  /** @type {Set<number>} */
  #justPressed = new Set();
  /** @type {Set<number>} */
  #toggled = new Set();

  /**
   * Events that the inspector has taken, by preventing their default, do not reach the shader.
   * @param {() => void} changed
   */
  listen(changed) {
    canvas.addEventListener("pointerdown", (event) => {
      if (event.defaultPrevented || event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      this.#position = this.#press = pixelAt(event);
      this.#isDown = this.#justClicked = true;
      changed();
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!this.#isDown) return;
      this.#position = pixelAt(event);
      changed();
    });
    canvas.addEventListener("lostpointercapture", () => {
      if (!this.#isDown) return;
      this.#isDown = false;
      changed();
    });
    canvas.addEventListener("keydown", (event) => {
      const code = event.keyCode;
      if (event.defaultPrevented || code > 255 || (event.altKey && event.key === "Enter")) return;
      // Arrows and the space bar would scroll the page. Tab and the browser's shortcuts keep working.
      const isShortcut = event.ctrlKey || event.metaKey || event.altKey || /^(Tab|F\d+)$/.test(event.key);
      if (!isShortcut) event.preventDefault();
      if (this.#held.has(code)) return;
      this.#held.add(code);
      this.#justPressed.add(code);
      if (!this.#toggled.delete(code)) this.#toggled.add(code);
      changed();
    });
    canvas.addEventListener("keyup", (event) => {
      if (this.#held.delete(event.keyCode)) changed();
    });
    canvas.addEventListener("blur", () => {
      if (this.#held.size === 0) return;
      this.#held.clear();
      changed();
    });
  }

  /** Whether the next frame will see a press that the one after it will not. */
  get hasPress() {
    return this.#justClicked || this.#justPressed.size > 0;
  }

  /** The next frame's inputs. A press that is already over still counts as held for that frame. */
  take() {
    const [x, y] = this.#press;
    const mouse = [...this.#position, this.#isDown || this.#justClicked ? x : -x, this.#justClicked ? y : -y];
    const keys = [[...this.#held, ...this.#justPressed], [...this.#justPressed], [...this.#toggled]];
    this.#justClicked = false;
    this.#justPressed.clear();
    return { mouse, keys };
  }
}

// The mouse and the keyboard, as Shadertoy gives them to a shader, and the controls' values.

import { canvas, pixelAt } from "./screen.js";

/**
 * What one frame sees. A key or button is `pressed` in only the first frame that it is `held` in.
 * @typedef {object} InputState
 * @property {{at: number[], press: number[], isHeld: boolean, isPressed: boolean} | undefined} pointer
 * @property {Set<number>} held
 * @property {Set<number>} pressed
 * @property {Set<number>} toggled
 * @property {Record<string, number[]>} uniforms
 */

/**
 * As a request has it.
 * @param {InputState} state
 */
export function frameInputs({ pointer, held, pressed, toggled, uniforms }) {
  const { at, press, isHeld, isPressed } = pointer ?? { at: [0, 0], press: [0, 0] };
  const mouse = [...at, isHeld ? press[0] : -press[0], isPressed ? press[1] : -press[1]];
  return { mouse, keys: [[...held], [...pressed], [...toggled]], uniforms };
}

export class Input {
  /** @type {Record<string, number[]>} The uniforms that the user has set. */
  uniforms = {};
  #changed = () => {};
  #position = [0, 0];
  /** @type {number[] | undefined} */
  #press;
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
    this.#changed = changed;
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

  /** @param {Record<string, number[]>} uniforms */
  setUniforms(uniforms) {
    this.uniforms = uniforms;
    this.#changed();
  }

  /**
   * The next frame's inputs. A press that is already over still counts as held for that frame.
   * @returns {InputState}
   */
  take() {
    const [press, isPressed, pressed] = [this.#press, this.#justClicked, this.#justPressed];
    const pointer = press && { at: this.#position, press, isHeld: this.#isDown || isPressed, isPressed };
    [this.#justClicked, this.#justPressed] = [false, new Set()];
    const [held, toggled] = [new Set([...this.#held, ...pressed]), new Set(this.#toggled)];
    return { pointer, held, pressed, toggled, uniforms: this.uniforms };
  }
}

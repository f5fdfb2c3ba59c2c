// What the mouse, the keys and the controls did, as the file that `tetra render --events` replays.
//
// It is written from what each frame saw, and with that frame's time, so a replay gives the same frames.

/** @import { InputState } from "./input.js" */
/** @typedef {{time: number, type: string, x?: number, y?: number, key?: number, name?: string, value?: number[]}} Entry */

/** When whatever led up to the first frame is said to have happened. */
const BEFORE = -1;

/** @type {InputState} */
const IDLE = { pointer: undefined, held: new Set(), pressed: new Set(), toggled: new Set(), uniforms: {} };

export class Journal {
  /** @type {Entry[]} */
  #entries = [];
  #last = IDLE;

  /**
   * Starts with input that has been as it is since before time 0, but for what was only just pressed.
   * @param {InputState} state
   * @param {number} time
   */
  constructor(state = IDLE, time = 0) {
    const { pointer, held, pressed, toggled, uniforms } = state;
    const earlier = new Set([...toggled, ...pressed].filter((key) => toggled.has(key) !== pressed.has(key)));
    const stillHeld = new Set([...held].filter((key) => !pressed.has(key)));
    const touched = new Set([...earlier, ...stillHeld]);
    const clicked = pointer && !pointer.isPressed ? { ...pointer, isPressed: true, isHeld: true } : undefined;
    this.note({ pointer: clicked, held: touched, pressed: touched, toggled: earlier, uniforms }, BEFORE);
    this.note(
      { pointer: clicked && pointer, held: stillHeld, pressed: new Set(), toggled: earlier, uniforms },
      BEFORE,
    );
    this.note(state, time);
  }

  /** Whether nothing has changed since before the first frame. */
  get isSteady() {
    return this.#entries.every(({ time }) => time === BEFORE);
  }

  /**
   * @param {InputState} state
   * @param {number} time
   */
  note(state, time) {
    /** @type {(type: string, fields?: object) => void} */
    const add = (type, fields) => void this.#entries.push({ time, type, ...fields });
    const [last, { pointer }] = [this.#last, state];
    this.#last = state;
    if (pointer) {
      if (pointer.isPressed && last.pointer?.isHeld) add("mouseup");
      if (pointer.isPressed) add("mousedown", { x: pointer.press[0], y: pointer.press[1] });
      const from = pointer.isPressed ? pointer.press : last.pointer?.at;
      if (String(from) !== String(pointer.at)) add("mousemove", { x: pointer.at[0], y: pointer.at[1] });
      if (!pointer.isHeld && last.pointer?.isHeld) add("mouseup");
    }
    for (const key of last.held) if (!state.held.has(key) || state.pressed.has(key)) add("keyup", { key });
    for (const key of state.pressed) {
      // Twice in one frame leaves it toggled as it was.
      const isTwice = state.toggled.has(key) === last.toggled.has(key);
      for (const type of isTwice ? ["keydown", "keyup", "keydown"] : ["keydown"]) add(type, { key });
    }
    for (const [name, value] of Object.entries(state.uniforms)) {
      if (String(value) !== String(last.uniforms[name])) add("uniform", { name, value });
    }
  }

  /**
   * The file, an event to a line.
   * @param {{width: number, height: number}} size
   * @param {Record<string, number[]>} uniforms Those that are set now. An edit may have taken others away.
   */
  text({ width, height }, uniforms) {
    const fitting = this.#entries.filter(
      ({ name, value }) => !name || uniforms[name]?.length === value?.length,
    );
    const lines = fitting.map((entry) => `\n  ${JSON.stringify(entry)}`);
    return `{"version": 1, "size": [${width}, ${height}], "events": [${lines.join(",")}\n]}\n`;
  }
}

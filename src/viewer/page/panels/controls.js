// A control for each uniform. Its value goes with each frame, so moving one compiles nothing.

import { element, make } from "../dom.js";

/** @import { Input } from "../player/input.js" */
/** @import { Uniform } from "../protocol.js" */

/** A larger uniform, such as a long array, gets one field for all its numbers. */
const MOST_SLIDERS = 4;

/** @type {Record<string, [number, number] | undefined>} */
const LIMITS = { int: [-(2 ** 31), 2 ** 31 - 1], uint: [0, 2 ** 32 - 1], bool: [0, 1] };
const LARGEST_FLOAT = 3.4e38;

/** @typedef {{node: HTMLElement, show: (value: number[]) => void}} Field */
/** @typedef {(first: number, numbers: number[]) => void} Setter */

export class Controls {
  /** @type {Uniform[]} */
  #uniforms = [];
  /** @type {Map<string, Field[]>} */
  #fields = new Map();
  #input;
  #moved;

  /**
   * @param {Input} input
   * @param {() => void} moved
   */
  constructor(input, moved) {
    this.#input = input;
    this.#moved = moved;
    element("reset-controls").addEventListener("click", () => {
      for (const uniform of this.#uniforms) if (this.#isSet(uniform)) this.#set(uniform, 0, uniform.value);
      // A transition's runs by itself again. The others stay set, so that the journal has their way back.
      const { progress: _, ...others } = input.uniforms;
      input.setUniforms(others);
    });
  }

  /** The warnings about uniforms that still have no value. */
  get warnings() {
    return this.#uniforms.filter((uniform) => !this.#isSet(uniform)).map(({ warning }) => warning);
  }

  /**
   * A control keeps its value through an edit, unless that changes the uniform's type or default.
   * @param {Uniform[]} uniforms
   */
  follow(uniforms) {
    /** @param {Uniform} uniform */
    const identity = ({ name, typeName, value }) => `${name} ${typeName} ${value}`;
    const kept = uniforms.filter(
      (it) => this.#isSet(it) && this.#uniforms.map(identity).includes(identity(it)),
    );
    this.#input.uniforms = Object.fromEntries(kept.map(({ name }) => [name, this.#input.uniforms[name]]));
    const [before, after] = [this.#uniforms, uniforms].map((list) =>
      JSON.stringify(list.map((it) => ({ ...it, warning: null }))),
    );
    this.#uniforms = uniforms;
    if (before === after) return;
    element("controls").hidden = uniforms.length === 0;
    this.#fields.clear();
    element("uniforms").replaceChildren(...uniforms.map((uniform) => this.#control(uniform)));
  }

  /** @param {Uniform} uniform */
  #isSet({ name }) {
    return Object.hasOwn(this.#input.uniforms, name);
  }

  /** @param {Uniform} uniform */
  #valueOf(uniform) {
    return this.#isSet(uniform) ? this.#input.uniforms[uniform.name] : uniform.value;
  }

  /**
   * @param {Uniform} uniform
   * @param {number} first
   * @param {number[]} numbers
   */
  #set(uniform, first, numbers) {
    const [least, most] = LIMITS[uniform.kind] ?? [-LARGEST_FLOAT, LARGEST_FLOAT];
    const fitted = numbers.map((it) =>
      Math.max(least, Math.min(most, uniform.kind === "float" ? it : Math.round(it))),
    );
    const old = this.#valueOf(uniform);
    const value = old.map((number, index) =>
      Number.isFinite(fitted[index - first]) ? fitted[index - first] : number,
    );
    this.#input.setUniforms({ ...this.#input.uniforms, [uniform.name]: value });
    for (const field of this.#fields.get(uniform.name) ?? []) field.show(value);
    this.#moved();
  }

  /** @param {Uniform} uniform */
  #control(uniform) {
    const { name, typeName, kind, value } = uniform;
    /** @type {Setter} */
    const set = (first, numbers) => this.#set(uniform, first, numbers);
    const indices = [...value.keys()];
    let fields = [list(name, set)];
    if (isColour(uniform))
      fields = [colour(name, set), ...indices.slice(3).map((index) => slider(uniform, index, set))];
    else if (value.length <= MOST_SLIDERS)
      fields = indices.map((index) => (kind === "bool" ? checkbox : slider)(uniform, index, set));
    this.#fields.set(name, fields);
    for (const field of fields) field.show(this.#valueOf(uniform));
    const label = Object.assign(make("label", "uniform-name", name), {
      title: `${typeName} ${name}`,
      htmlFor: `uniform-${name}`,
    });
    const control = make("div", "control", label, make("div", "fields", ...fields.map(({ node }) => node)));
    control.querySelector("input")?.setAttribute("id", label.htmlFor);
    return control;
  }
}

/** @param {Uniform} uniform */
function isColour({ name, typeName, value, range, isColour }) {
  const isNamedSo = /colou?r|tint|albedo/i.test(name) && /^vec[34]$/.test(typeName) && !range;
  return value.length >= 3 && (isColour || isNamedSo) && value.every((part) => part >= 0 && part <= 1);
}

/**
 * @param {string} type
 * @param {string} ariaLabel
 * @param {(input: HTMLInputElement) => void} changed
 */
function inputOf(type, ariaLabel, changed) {
  const input = Object.assign(make("input", ""), { type, ariaLabel });
  input.addEventListener(type === "number" || type === "text" ? "change" : "input", () => changed(input));
  return input;
}

/**
 * @param {Uniform} uniform
 * @param {number} index
 */
function partName(uniform, index) {
  if (uniform.typeName.includes("vec"))
    return `${uniform.name}.${(isColour(uniform) ? "rgba" : "xyzw")[index]}`;
  return uniform.value.length > 1 ? `${uniform.name}[${index}]` : uniform.name;
}

/**
 * With no range given, one that has the default well inside it. The field beside the slider takes any number.
 * @param {Uniform} uniform
 * @param {number} index
 */
function rangeOf({ range, value, kind }, index) {
  if (range) return [range[0][index], range[1][index]];
  const largest = Math.max(...value.map(Math.abs));
  const end = kind === "float" ? (largest < 1 ? 1 : Math.ceil(2 * largest)) : Math.max(10, 2 * largest);
  return [value.some((part) => part < 0) ? -end : 0, end];
}

/** @type {(uniform: Uniform, index: number, set: Setter) => Field} */
function slider(uniform, index, set) {
  const [min, max] = rangeOf(uniform, index);
  const step =
    uniform.step ?? (uniform.kind === "float" ? 10 ** Math.floor(Math.log10((max - min || 1) / 500)) : 1);
  const [range, number] = ["range", "number"].map((type) =>
    inputOf(type, partName(uniform, index), ({ valueAsNumber }) => set(index, [valueAsNumber])),
  );
  Object.assign(range, { min, max, step: Number(step.toPrecision(7)) });
  number.step = "any";
  /** @param {number[]} value */
  const show = (value) => {
    range.value = number.value = digits(value[index]);
  };
  return { node: make("div", "slider", range, number), show };
}

/** @type {(uniform: Uniform, index: number, set: Setter) => Field} */
function checkbox(uniform, index, set) {
  const node = inputOf("checkbox", partName(uniform, index), ({ checked }) => set(index, [Number(checked)]));
  return { node, show: (value) => Object.assign(node, { checked: value[index] !== 0 }) };
}

/** @type {(name: string, set: Setter) => Field} */
function colour(name, set) {
  /** @param {string} hex */
  const level = (hex) => Number((Number.parseInt(hex, 16) / 255).toFixed(4));
  /** @param {number} part */
  const hex = (part) =>
    Math.round(255 * Math.max(0, Math.min(1, part)))
      .toString(16)
      .padStart(2, "0");
  const picker = inputOf("color", name, ({ value }) => set(0, value.match(/\w\w/g)?.map(level) ?? []));
  const numbers = list(`${name} as numbers`, set);
  /** @param {number[]} value */
  const show = (value) => {
    picker.value = `#${value.slice(0, 3).map(hex).join("")}`;
    numbers.show(value.slice(0, 3));
  };
  return { node: make("div", "slider", picker, numbers.node), show };
}

/** @type {(name: string, set: Setter) => Field} */
function list(name, set) {
  const node = inputOf("text", name, ({ value }) => set(0, value.match(/[^\s,]+/g)?.map(Number) ?? []));
  return { node, show: (value) => Object.assign(node, { value: value.map(digits).join(", ") }) };
}

/**
 * A float's own digits, without those that it gains as a double.
 * @param {number} number
 */
function digits(number) {
  return String(Number.isInteger(number) ? number : Number(number.toPrecision(7)));
}

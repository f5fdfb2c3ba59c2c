// What a channel reads, and the lines that say so: GLSL's `#pragma iChannel0` and Tetra's `.channel 0`.

import { blankComments } from "../editor/highlight.js";

/** @import { StandIn } from "../protocol.js" */

/**
 * A sampler setting that is left out has its default.
 * @typedef {object} Wire
 * @property {string} input A keyword such as `buffer_a`, or `stock:NAME`, or `file:NAME`.
 * @property {string} [reading] `cubemap`, `volume` or `audio`, for a file that is not read as what it seems.
 * @property {string} [filter]
 * @property {string} [wrap]
 * @property {boolean} [vflip]
 * @property {boolean} [srgb]
 */

/** @type {StandIn[]} The server fills this in. */
export const standIns = [];

const KEYWORD = /^(?:buffer_\w+|cube_a|keyboard|audio|blank)$/i;
const LAST_OPTION = /[,\s](nearest|linear|mipmap|clamp|repeat|vflip|noflip|srgb)$/i;

/**
 * A file of Shadertoy's goes by its stand-in's name.
 * @param {string} path
 */
export function inputOfFile(path) {
  if (path.startsWith("stock:")) return path;
  const name = path.split(/[/\\]/).at(-1) ?? "";
  const known = standIns.find(
    (standIn) => name && [standIn.path?.split("/").at(-1), standIn.alias].includes(name),
  );
  return known ? `stock:${known.name}` : `file:${path}`;
}

/**
 * @param {string} spec Such as `"wood.png", nearest`.
 * @returns {Wire}
 */
export function parseWire(spec) {
  /** @type {Wire} */
  const wire = { input: "" };
  let rest = spec.trim();
  for (let last = LAST_OPTION.exec(rest); last; last = LAST_OPTION.exec(rest)) {
    const option = last[1].toLowerCase();
    if (option === "srgb") wire.srgb = true;
    else if (option.endsWith("flip")) wire.vflip ??= option === "vflip";
    else if (option === "clamp" || option === "repeat") wire.wrap ??= option;
    else wire.filter ??= option;
    rest = rest.slice(0, last.index).trimEnd().replace(/,$/, "").trimEnd();
  }
  if (KEYWORD.test(rest)) return { ...wire, input: rest.toLowerCase() };
  const [, reading, file] = /^(?:(cubemap|volume|audio)[ ,:]\s*)?"?(.*?)"?$/is.exec(rest) ?? [];
  return { ...wire, reading: reading?.toLowerCase(), input: inputOfFile(file) };
}

/** @param {Wire} wire */
function spell({ input, reading, filter, wrap, vflip, srgb }) {
  const file = input.startsWith("file:") ? `${reading ? `${reading} ` : ""}"${input.slice(5)}"` : undefined;
  const source = file ?? (input.startsWith("stock:") ? `"${input}"` : input);
  const flip = vflip !== undefined && input.includes(":") && (vflip ? "vflip" : "noflip");
  return [source, filter, wrap, flip, srgb && "srgb"].filter(Boolean).join(", ");
}

/** The lines of one language that wire channels. */
class Directives {
  #start;
  #pattern;
  #isGlsl;

  /**
   * @param {(channel: number) => string} start How such a line starts.
   * @param {RegExp} pattern Its groups are the channel and the rest of the line.
   * @param {boolean} isGlsl
   */
  constructor(start, pattern, isGlsl) {
    this.#start = start;
    this.#pattern = pattern;
    this.#isGlsl = isGlsl;
  }

  /** @param {string} text */
  #find(text) {
    return [...blankComments(text, this.#isGlsl).matchAll(this.#pattern)].map((match) => ({
      channel: Number(match[1]),
      spec: match[2],
      start: match.index,
      end: match.index + match[0].trimEnd().length,
      lineEnd: match.index + match[0].length,
    }));
  }

  /**
   * @param {string} text
   * @param {number} channel
   */
  read(text, channel) {
    const line = this.#find(text).findLast((line) => line.channel === channel);
    return line && parseWire(line.spec);
  }

  /**
   * The text with a channel's line changed, added or taken out. A comment beside it stays.
   * @param {string} text
   * @param {number} channel
   * @param {Wire | undefined} wire
   * @returns {string}
   */
  write(text, channel, wire) {
    const lines = this.#find(text);
    const old = lines.findLast((line) => line.channel === channel);
    if (!wire) {
      if (!old) return text;
      const after = text.slice(old.end).replace(/^[ \t]*\n?/, "");
      return this.write(text.slice(0, old.start) + after, channel, undefined);
    }
    const line = this.#start(channel) + spell(wire);
    if (old) return text.slice(0, old.start) + line + text.slice(old.end);
    // In order among the others, or else after the file's opening comment.
    const earlier = lines.findLast((line) => line.channel < channel && text[line.lineEnd] === "\n");
    const opening = this.#isGlsl ? /^(?:(?:\/\/|#version).*\n|\/\*[\s\S]*?\*\/[ \t]*\n)*/ : /^(?:#.*\n)*/;
    const isPlain = earlier && !text.slice(earlier.end, earlier.lineEnd).includes("/*");
    const at = isPlain ? earlier.lineEnd + 1 : (opening.exec(text)?.[0].length ?? 0);
    return `${text.slice(0, at)}${line}\n${text.slice(at)}`;
  }
}

export const PRAGMAS = new Directives(
  (channel) => `#pragma iChannel${channel} `,
  /^[ \t]*#[ \t]*pragma[ \t]+iChannel(\d)\b(.*)/gm,
  true,
);

export const TETRA_CHANNELS = new Directives(
  (channel) => `.channel ${channel}, `,
  /^[ \t]*\.channel[ \t,]+(\d+)[ \t,]+(.*)/gim,
  false,
);

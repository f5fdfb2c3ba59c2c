// Splits lines of GLSL or Tetra into tokens to colour. Each group's name is a class in code.css.

/** @param {Record<string, RegExp>} rules */
function grammar(rules) {
  const groups = Object.entries(rules).map(([kind, rule]) => `(?<${kind}>${rule.source})`);
  return new RegExp(groups.join("|"), "g");
}

const NUMBER = /\b0[xX][\da-fA-F]+[uU]?|(?:\b\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?[fFuUil]?/;
const STRING = /"(?:[^"\\]|\\.)*"?/;

const GLSL = grammar({
  comment: /\/\/.*|\/\*.*?(?:\*\/|$)/,
  directive: /^\s*#\s*\w+/,
  string: STRING,
  keyword:
    /\b(?:if|else|for|while|do|switch|case|default|break|continue|return|discard|struct|const|uniform|in|out|inout|precision|highp|mediump|lowp|layout|true|false)\b/,
  type: /\b(?:void|bool|u?int|float|[biu]?vec[234]|mat[234](?:x[234])?|sampler(?:2D|3D|Cube))\b/,
  input: /\b(?:i(?:Resolution|Time|Frame|Mouse|Date|Channel|SampleRate)\w*|gl_\w+|frag(?:Coord|Color))\b/,
  function: /\b[A-Za-z_]\w*(?=\s*\()/,
  name: /\b[A-Za-z_]\w*/,
  number: NUMBER,
});

const TETRA = grammar({
  comment: /#.*/,
  string: STRING,
  directive: /^\s*\.\w+/,
  keyword: /^\s*[A-Za-z_]\w*(?![\w.]|\s*:)/,
  input: /\$(?:i[A-Z]\w+|fragCoord|retval)\b/,
  name: /\$\w+(?:\.\w+)?/,
  label: /\b[A-Za-z_][\w.]*:?/,
  number: NUMBER,
});

/** @param {string} text */
export const isGlsl = (text) =>
  /^[ \t]*(?:\/[/*]|#(?:version|pragma|define|include) )|^[^#"\n]*(?:\{|\bvec[234]\()/m.test(text);

/**
 * The text with spaces in place of its comments, so that everything else keeps its offset.
 * @param {string} text
 * @param {boolean} asGlsl
 */
export function blankComments(text, asGlsl) {
  const pieces = asGlsl ? /"[^"\n]*"|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g : /"(?:[^"\\\n]|\\.)*"|#.*/g;
  return text.replace(pieces, (piece) => (piece[0] === '"' ? piece : piece.replace(/[^\n]/g, " ")));
}

/** Minified lines are left plain. */
const LONGEST_COLOURED_LINE = 2000;

export class Highlighter {
  #grammar;
  /** @type {boolean[]} For each line, whether it starts inside a block comment. */
  #inComment = [false];
  #lines;

  /**
   * @param {string[]} lines
   * @param {boolean} asGlsl
   */
  constructor(lines, asGlsl) {
    this.#lines = lines;
    this.#grammar = asGlsl ? GLSL : TETRA;
  }

  /**
   * A line's text in pieces, each with its kind.
   * @param {number} index
   * @returns {[string, string][]}
   */
  tokens(index) {
    const line = this.#lines[index];
    if (line.length > LONGEST_COLOURED_LINE) return [[line, ""]];
    const commentEnd = this.#startsInComment(index) ? endOfComment(line) : 0;
    /** @type {[string, string][]} */
    const tokens = [[line.slice(0, commentEnd), "comment"]];
    const rest = line.slice(commentEnd);
    let done = 0;
    for (const match of rest.matchAll(this.#grammar)) {
      const [kind] = Object.entries(match.groups ?? {}).find(([, text]) => text) ?? [""];
      tokens.push([rest.slice(done, match.index), ""], [match[0], kind]);
      done = match.index + match[0].length;
    }
    tokens.push([rest.slice(done), ""]);
    return tokens.filter(([text]) => text);
  }

  /** @param {number} index */
  #startsInComment(index) {
    if (this.#grammar !== GLSL) return false;
    for (let last = this.#inComment.length - 1; last < index; last++) {
      const line = (this.#inComment[last] ? "/* " : "") + this.#lines[last];
      this.#inComment.push([...line.matchAll(/\/\/.*|\/\*.*?(?:\*\/|($))/g)].at(-1)?.[1] !== undefined);
    }
    return this.#inComment[index];
  }
}

/** @param {string} line */
function endOfComment(line) {
  return line.includes("*/") ? line.indexOf("*/") + 2 : line.length;
}

// The bracket beside the caret, and its partner.

/** @import { Span } from "./code-view.js" */

const [OPENING, CLOSING] = ["([{", ")]}"];

/**
 * @param {string} code A text with its comments blanked.
 * @param {number} caret
 * @returns {Span[]} Both brackets, or the one that has no partner, or none.
 */
export function bracketsAt(code, caret) {
  const at = [caret - 1, caret].find((offset) => code[offset] && (OPENING + CLOSING).includes(code[offset]));
  if (at === undefined) return [];
  const [own, other, step] = OPENING.includes(code[at]) ? [OPENING, CLOSING, 1] : [CLOSING, OPENING, -1];
  const [bracket, partner] = [code[at], other[own.indexOf(code[at])]];
  for (let offset = at, depth = 0; offset >= 0 && offset < code.length; offset += step) {
    if (code[offset] === bracket) depth++;
    if (code[offset] === partner && --depth === 0) {
      return [at, offset].map((start) => ({ start, end: start + 1, kind: "bracket" }));
    }
  }
  return [{ start: at, end: at + 1, kind: "stray-bracket" }];
}

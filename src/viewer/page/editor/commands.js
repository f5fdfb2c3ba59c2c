// What keys do to the text, beyond typing: indenting and commenting.

const INDENT = "    ";

/**
 * Changes the text as typing would.
 * @param {HTMLTextAreaElement} area
 * @param {string} text
 * @param {number} start
 * @param {number} end
 */
export function type(area, text, start = area.selectionStart, end = area.selectionEnd) {
  area.setRangeText(text, start, end, "end");
  area.dispatchEvent(new InputEvent("input", { inputType: "insertReplacementText" }));
}

/** @param {HTMLTextAreaElement} area */
function lineStart({ value, selectionStart }) {
  return value.slice(0, selectionStart).lastIndexOf("\n") + 1;
}

/** @param {HTMLTextAreaElement} area */
export function breakLine(area) {
  const before = area.value.slice(lineStart(area), area.selectionStart);
  const margin = before.slice(0, before.length - before.trimStart().length);
  type(area, `\n${margin}${before.trimEnd().endsWith("{") ? INDENT : ""}`);
}

/**
 * Rewrites the lines that the selection touches, and keeps them selected.
 * @param {HTMLTextAreaElement} area
 * @param {(lines: string[]) => string[]} change
 */
function changeLines(area, change) {
  const { value, selectionStart, selectionEnd } = area;
  const start = lineStart(area);
  // A selection that ends at the start of a line does not touch that line.
  const last =
    selectionEnd > selectionStart && value[selectionEnd - 1] === "\n" ? selectionEnd - 1 : selectionEnd;
  const end = `${value}\n`.indexOf("\n", last);
  const changed = change(value.slice(start, end).split("\n")).join("\n");
  if (changed === value.slice(start, end)) return;
  type(area, changed, start, end);
  const caret = Math.max(start, selectionStart + changed.length - (end - start));
  if (selectionStart === selectionEnd) area.setSelectionRange(caret, caret);
  else area.setSelectionRange(start, start + changed.length);
}

/**
 * @param {HTMLTextAreaElement} area
 * @param {boolean} outwards
 */
export function indent(area, outwards) {
  if (!outwards && area.selectionStart === area.selectionEnd) return type(area, INDENT);
  changeLines(area, (lines) =>
    lines.map((line) => (outwards ? line.replace(/^(?: {1,4}|\t)/, "") : line && INDENT + line)),
  );
}

/**
 * Comments the lines out, unless they all are: then it brings them back.
 * @param {HTMLTextAreaElement} area
 * @param {string} mark What starts a comment.
 */
export function toggleComment(area, mark) {
  changeLines(area, (lines) => {
    const filled = lines.filter((line) => line.trim());
    if (filled.every((line) => line.trimStart().startsWith(mark))) {
      return lines.map((line) => line.replace(new RegExp(`${mark} ?`), ""));
    }
    const margin = filled.reduce((least, line) => Math.min(least, line.search(/\S/)), Infinity);
    return lines.map((line) =>
      line.trim() ? `${line.slice(0, margin)}${mark} ${line.slice(margin)}` : line,
    );
  });
}

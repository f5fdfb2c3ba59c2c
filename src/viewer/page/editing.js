// What a code editor adds to a textarea: indenting, and changes that Undo can take back.

const INDENT = "    ";

/**
 * Types over the selection. No other way of changing a textarea keeps its history.
 * @param {HTMLTextAreaElement} area
 * @param {string} text
 */
function type(area, text) {
  area.focus({ preventScroll: true });
  document.execCommand(text ? "insertText" : "delete", false, text);
}

/**
 * @param {HTMLTextAreaElement} area
 * @param {string} text
 */
export function replaceAll(area, text) {
  const { selectionStart, scrollTop } = area;
  area.select();
  type(area, text);
  area.setSelectionRange(selectionStart, selectionStart);
  area.scrollTo(0, scrollTop);
}

/** @param {HTMLTextAreaElement} area */
export function enableEditing(area) {
  area.readOnly = false;
  let tabLeaves = false;
  area.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || event.key === "Shift") return;
    const edit = event.key === "Enter" ? breakLine : event.key === "Tab" && !tabLeaves ? indent : undefined;
    tabLeaves = event.key === "Escape";
    if (!edit) return;
    event.preventDefault();
    edit(area, event.shiftKey);
  });
}

/** @param {HTMLTextAreaElement} area */
function lineStart({ value, selectionStart }) {
  return value.slice(0, selectionStart).lastIndexOf("\n") + 1;
}

/** @param {HTMLTextAreaElement} area */
function breakLine(area) {
  const before = area.value.slice(lineStart(area), area.selectionStart);
  const margin = before.slice(0, before.length - before.trimStart().length);
  type(area, `\n${margin}${before.trimEnd().endsWith("{") ? INDENT : ""}`);
}

/**
 * @param {HTMLTextAreaElement} area
 * @param {boolean} outwards
 */
function indent(area, outwards) {
  const { value, selectionStart, selectionEnd } = area;
  if (!outwards && selectionStart === selectionEnd) return type(area, INDENT);
  const start = lineStart(area);
  const lines = value.slice(start, selectionEnd);
  const moved = outwards ? lines.replace(/^(?: {1,4}|\t)/gm, "") : lines.replace(/^(?=.)/gm, INDENT);
  if (moved === lines) return;
  area.setSelectionRange(start, selectionEnd);
  type(area, moved);
  if (selectionStart !== selectionEnd) area.setSelectionRange(start, start + moved.length);
}

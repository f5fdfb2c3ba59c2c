// The `tetra render` command that gives the frame on the screen.

import { Journal } from "../player/journal.js";
import { FRAME_RATE } from "../player/player.js";

/** @import { Sheet } from "../documents/sheet.js" */
/** @import { Player } from "../player/player.js" */
/** @import { Compiled, Hello } from "../protocol.js" */

/**
 * One word for a POSIX shell, or on Windows for PowerShell.
 * @param {string} word
 * @param {boolean} isWindows
 */
export function quoted(word, isWindows) {
  if ((isWindows ? /^-{0,2}\w[\w./\\:-]*$/ : /^[\w./,:+@-][\w./,:+@=-]*$/).test(word)) return word;
  // PowerShell takes typographic quotes for plain ones.
  return `'${isWindows ? word.replace(/['\u2018-\u201b]/g, "$&$&") : word.replaceAll("'", "'\\''")}'`;
}

/**
 * A path that cannot be taken for an option.
 * @param {string} path
 */
const asPath = (path) => (path.startsWith("-") ? `./${path}` : path);

/** @param {number[]} date `iDate`. */
function isoDate([year, month, day, seconds]) {
  return new Date(Date.UTC(year, month, day, 0, 0, seconds)).toISOString().slice(0, 19);
}

/**
 * @param {Hello} hello
 * @param {Sheet} sheet
 * @param {Compiled} compiled
 * @param {Player} player
 * @returns {{line: string, events?: {name: string, text: string}}} With the file of events, if it needs one.
 */
export function commandFor(hello, sheet, compiled, player) {
  const { frame, seen, size, rate, number, time, journal } = player;
  // In -o these would be taken for places to fill in.
  const stem = sheet.stem.replace(/[#%{}]/g, "_");
  /** @type {[flag: string, value: string | null][]} */
  const options = sheet.file || !hello.file ? [...hello.options] : [];
  options.push(["--size", `${size.width}x${size.height}`], ["--frames", String(number)]);
  if (rate !== FRAME_RATE) options.push(["--fps", String(rate)]);
  if (compiled.readsDate) options.push(["--date", isoDate(player.startDate)]);
  // In a render it would run over the job's frames. Here it starts again every two seconds.
  if (
    compiled.isTransition &&
    !options.some(([flag, value]) => flag === "--set" && value?.startsWith("progress="))
  ) {
    options.push(["--set", `progress=${(Math.fround(time) / 2) % 1}`]);
  }

  // Without buffers, only what this frame saw matters.
  const history = compiled.hasBuffers ? journal : new Journal(seen, time);
  const uniforms = frame?.uniforms ?? {};
  const needsEvents = compiled.readsKeyboard || (compiled.hasBuffers && !history.isSteady);
  const events = needsEvents
    ? { name: `${stem}.events.json`, text: history.text(size, uniforms) }
    : undefined;
  if (events) options.push(["--events", asPath(events.name)]);
  else if (seen?.pointer) options.push(["--mouse", String(frame?.mouse)]);
  for (const [name, value] of events ? [] : Object.entries(uniforms))
    options.push(["--set", `${name}=${value}`]);
  options.push(["-o", asPath(`${stem}-${number}.png`)]);

  const words = options.flatMap(([flag, value]) =>
    value === null ? [flag] : value.startsWith("-") ? [`${flag}=${value}`] : [flag, value],
  );
  const file = asPath(sheet.file ? (hello.argument ?? "") : sheet.download.name);
  return {
    line: ["tetra", "render", file, ...words].map((word) => quoted(word, hello.isWindows)).join(" "),
    events,
  };
}

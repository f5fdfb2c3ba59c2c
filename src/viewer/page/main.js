// Joins the parts of the page, and compiles the text whenever it changes.

import { Connection } from "./connection.js";
import { Documents } from "./documents.js";
import { element, find, showText } from "./dom.js";
import { Input } from "./input.js";
import { Inspector } from "./inspector.js";
import { Panes } from "./panes.js";
import { Player } from "./player.js";
import { paint } from "./screen.js";
import { duration, Transport } from "./transport.js";

/** @import { Compiled, Hello } from "./protocol.js" */

/** Explaining costs about as much as compiling, so it waits for a gap in the typing. */
const EXPLAIN_DELAY_MS = 150;

const engine = find("engine", HTMLSelectElement);
const connection = new Connection();
const panes = new Panes();
// Before the player, so that the inspector has first call on the mouse and the keys.
const inspector = new Inspector(connection, panes, () => player.pause());

/** @type {Player} */
const player = new Player(connection, new Input(), {
  changed: () => transport.show(),
  asked: (frame) => inspector.follow(frame, player.isPlaying),
  drawn({ result, problem }) {
    if (result) transport.count(result);
    panes.report("draw", isTextRunning ? [result?.error, problem] : []);
  },
});
const transport = new Transport(player, () => documents.current.name);

/** @type {Documents} */
const documents = new Documents(panes.editor, connection, {
  opened() {
    const { file } = documents.current;
    panes.reset(file?.sourceName ?? untitled, file?.isFolder ?? false);
    player.seek(0);
    compile();
  },
  edited: compile,
  saved: (problem) => panes.report("save", [problem]),
});

let untitled = "";
/** Whether the server has a shader, and whether that is the text in the editor. */
let hasShader = false;
let isTextRunning = false;
let isCompiling = false;
let hasNewerText = false;
let isExplained = false;
let explainTimer = 0;

/** One text is on its way at a time, and the newest follows it. */
async function compile() {
  hasNewerText = isCompiling;
  if (isCompiling) return;
  clearTimeout(explainTimer);
  player.hold();
  const sheet = documents.current;
  const source = { text: sheet.text, isFile: !!sheet.file, engine: engine.value };
  isCompiling = true;
  const { result, problem } = await connection.request("compile", source);
  isCompiling = false;
  isTextRunning = !!result;
  hasShader ||= isTextRunning;
  if (sheet === documents.current && (result || problem)) {
    panes.report("compile", [problem]);
    showCompiled(result);
  }
  if (hasShader) player.release(result);
  if (hasNewerText) compile();
  else if (hasShader) explainTimer = setTimeout(explain, EXPLAIN_DELAY_MS);
}

/** @param {Compiled | undefined} compiled */
function showCompiled(compiled) {
  const cause = compiled?.fallback;
  const fallback = cause && { ...cause, message: `running on the interpreter: ${cause.message}` };
  panes.report("warnings", [fallback, ...(compiled?.warnings ?? [])], "warning");
  panes.report("draw", []);
  if (!compiled) return;
  showText("compile-time", duration(compiled.seconds));
  showText("instructions", `${compiled.instructions} instruction${compiled.instructions === 1 ? "" : "s"}`);
  transport.restartMean();
  isExplained = false;
}

async function explain() {
  if (isExplained) return;
  isExplained = true;
  const sheet = documents.current;
  const { result } = await connection.request("explain", {});
  if (result && sheet === documents.current) panes.explain(result);
}

/** @param {Hello} hello */
function start(hello) {
  untitled = hello.untitled;
  /** @param {string} name */
  const option = (name) => new Option(name === "interpreter" ? "Interpreter" : `JIT: ${name}`, name);
  engine.replaceChildren(...hello.engines.map(option));
  engine.value = hello.engine;
  engine.addEventListener("change", compile);
  const size = find("size", HTMLSelectElement);
  if (![...size.options].some(({ value }) => value === hello.size)) size.add(new Option(hello.size));
  size.value = hello.size;
  player.resize(hello.size);
  documents.start(hello);
}

connection.open({
  hello(hello) {
    element("offline").hidden = true;
    if (!untitled) return start(hello);
    if (hello.file) documents.diskChanged(hello.file);
    compile();
  },
  disk(file) {
    documents.diskChanged(file);
    // The text may be the same and an included file new.
    if (documents.current.file) compile();
  },
  patch(patch) {
    paint(patch);
    inspector.magnify();
  },
  replaying: (done, total) => transport.replaying(done, total),
  lost() {
    element("offline").hidden = false;
    hasShader = false;
    player.hold();
  },
});

// Joins the parts of the page, and compiles the text whenever it changes.

import { Connection } from "./connection.js";
import { Documents } from "./documents/documents.js";
import { standIns } from "./documents/wire.js";
import { element, find, showText } from "./dom.js";
import { TETRA_WORDS } from "./editor/vocabulary.js";
import { Channels } from "./panels/channels.js";
import { Console } from "./panels/console.js";
import { Controls } from "./panels/controls.js";
import { showCosts } from "./panels/costs.js";
import { Inspector } from "./panels/inspector.js";
import { Panes } from "./panels/panes.js";
import { RenderPanel } from "./panels/render.js";
import { Input } from "./player/input.js";
import { Player } from "./player/player.js";
import { paint } from "./player/screen.js";
import { Speaker } from "./player/speaker.js";
import { duration, Transport } from "./player/transport.js";

/** @import { Compiled, Hello } from "./protocol.js" */

/** Explaining costs about as much as compiling, so it waits for a gap in the typing. */
const EXPLAIN_DELAY_MS = 150;

/** How long pixels are sampled for the lines' costs. The picture stands still meanwhile. */
const PROFILE_SECONDS = { playing: 0.05, paused: 0.4, heavy: 2 };

/** A shader is heavy if a pause's sample has fewer pixels of each pass than this. */
const FEW_PIXELS = 100;

const engine = find("engine", HTMLSelectElement);
const connection = new Connection();
const input = new Input();

/** @type {Documents} */
const documents = new Documents(connection, {
  opened() {
    controls.follow([]);
    channels.reset();
    printed.hide();
    panes.reset();
    player.seek(0);
    edited();
  },
  edited,
  saved(problems) {
    panes.problems.report("save", problems);
    showDocument();
  },
});

/** @type {Panes} */
const panes = new Panes(documents, followPass);
const channels = new Channels(connection, documents, panes);
const printed = new Console(connection, panes.problems);
const controls = new Controls(input, showUnset);
// Before the player, so that the inspector has first call on the mouse and the keys.
const inspector = new Inspector(
  connection,
  panes,
  () => player,
  () => {
    renderPanel.setOpen(false);
    player.pause();
  },
);

/** @type {Player} */
const player = new Player(connection, input, {
  changed() {
    transport.show();
    renderPanel.update();
    followPass();
  },
  asked(frame) {
    inspector.follow(frame, player.isPlaying);
    channels.refresh(player.isPlaying);
  },
  drawn({ result, problem }) {
    if (result) transport.count(result);
    panes.problems.report("draw", running ? [result?.error, problem] : []);
    if (running && result) panes.problems.report("engine", [result.fallback], "warning");
    if (player.isSettled) explainSoon();
  },
});
const transport = new Transport(player, () => documents.current.stem);
const renderPanel = new RenderPanel(connection, documents, player, () => inspector.setOpen(false));
const speaker = new Speaker(connection, player, (error, warning) => {
  panes.problems.report("sound", [error]);
  panes.problems.report("sound's engine", [warning], "warning");
});

let isStarted = false;
/** Whether the server has a shader to draw. */
let hasShader = false;
/** @type {Compiled | undefined} That shader, if it is the text in the page. */
let running;
let isCompiling = false;
let hasNewerText = false;
let isExplained = false;
let explainTimer = 0;

function edited() {
  compile();
  showDocument();
}

function showDocument() {
  panes.update();
  panes.problems.report("disk", documents.current.file?.problems ?? []);
  channels.update();
  renderPanel.update();
}

/** The slots are the open tab's. A text that holds all its passes has the slots of the pass that is shown. */
function followPass() {
  channels.show(panes.tab.pass || player.pass);
}

function showUnset() {
  panes.problems.report("uniforms", controls.warnings, "warning");
}

/** One text is on its way at a time, and the newest follows it. */
async function compile() {
  hasNewerText = isCompiling;
  if (isCompiling) return;
  clearTimeout(explainTimer);
  player.hold();
  const sheet = documents.current;
  isCompiling = true;
  const { source } = sheet;
  const { result, problem } = await connection.request("compile", { ...source, engine: engine.value });
  if (result) {
    // Tetra that sets a colour is drawn, even if it prints and reads no input.
    const isPlainlyShader = result.isShader || /^\s*ld\s+\$retval\b/m.test(source.text);
    hasShader = isPlainlyShader || !(await printed.run());
    if (hasShader) printed.hide();
  }
  isCompiling = false;
  running = result;
  if (result) controls.follow(result.uniforms);
  if (result) transport.offer(result.passes.map(({ name }) => name).reverse());
  if (sheet === documents.current && (result || problem)) {
    panes.problems.report("compile", [problem]);
    showCompiled(result);
  }
  if (hasShader) player.release(result);
  if (hasNewerText) compile();
  else if (result) explainSoon();
}

/** @param {Compiled | undefined} compiled */
function showCompiled(compiled) {
  panes.problems.report("warnings", compiled?.warnings ?? [], "warning");
  panes.problems.report("engine", [compiled?.fallback], "warning");
  panes.problems.report("draw", []);
  if (compiled) channels.follow(compiled, !hasNewerText);
  renderPanel.compiled = compiled;
  if (!compiled) return;
  showUnset();
  speaker.shaderChanged();
  panes.editor.commentMark = ["shader-assembly", "glvm", "trix"].includes(compiled.language) ? ";" : "#";
  showText("compile-time", duration(compiled.seconds));
  showText("instructions", `${compiled.instructions} instruction${compiled.instructions === 1 ? "" : "s"}`);
  transport.restartMean();
  isExplained = false;
}

function explainSoon() {
  clearTimeout(explainTimer);
  explainTimer = setTimeout(explain, EXPLAIN_DELAY_MS);
}

/** The stages are those of the text, and the costs those of the frame too. */
async function explain() {
  const shader = running;
  if (!shader || isCompiling) return;
  if (!isExplained) {
    isExplained = true;
    const { result } = await connection.request("explain", {});
    if (result && shader === running) panes.explain(result);
  }
  if (player.isPlaying) return void profile(shader, PROFILE_SECONDS.playing);
  const pixels = await profile(shader, PROFILE_SECONDS.paused);
  if (pixels < FEW_PIXELS * shader.passes.length && !player.isPlaying) profile(shader, PROFILE_SECONDS.heavy);
}

/**
 * Gives the number of pixels that were sampled, which is NaN if none could be yet.
 * @param {Compiled} shader
 * @param {number} seconds
 */
async function profile(shader, seconds) {
  const { isPlaying, isSettled } = player;
  if (shader !== running || isCompiling || !hasShader || !(isPlaying || isSettled)) return Number.NaN;
  const { result, problem } = await connection[isPlaying ? "request" : "requestWhileIdle"]("profile", {
    seconds,
  });
  if (result && shader === running) showCosts(result, panes);
  if (!result && !problem) explainSoon();
  return result?.pixels ?? Number.NaN;
}

/** @param {Hello} hello */
function start(hello) {
  isStarted = true;
  standIns.push(...hello.standIns);
  TETRA_WORDS.push(...hello.instructions);
  channels.start(hello);
  renderPanel.hello = hello;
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
    if (!isStarted) return start(hello);
    if (hello.file) documents.diskChanged(hello.file);
    edited();
  },
  disk(file, hasOthers) {
    // The text may be the same and an included file new.
    if (documents.diskChanged(file) || (hasOthers && documents.current.file)) compile();
    showDocument();
  },
  patch(patch) {
    paint(patch);
    inspector.magnify();
  },
  replaying: (done, total) => transport.replaying(done, total),
  rendering: (done, total) => renderPanel.rendering(done, total),
  lost() {
    element("offline").hidden = false;
    hasShader = false;
    player.hold();
  },
});

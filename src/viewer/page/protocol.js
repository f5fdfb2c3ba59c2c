// The shapes of what the server sends and takes. Their other half is protocol.rs.

/**
 * @typedef {{message: string, file: string | null, line: number | null, column: number | null,
 *   notes: string[]}} Problem
 * @typedef {{name: string, pass: string, text: string | null}} PassFile
 * @typedef {{name: string, path: string, sourceName: string, text: string | null, files?: PassFile[] | null,
 *   problems: Problem[]}} DiskFile
 * @typedef {{name: string, sourceName: string, text?: string | null, files?: PassFile[] | null,
 *   isShader?: boolean}} Example
 * @typedef {{name: string, kind: string, path: string | null, alias: string | null}} StandIn
 * @typedef {{name: string, kind: string}} MediaFile
 * @typedef {{file: DiskFile | null, untitled: string, examples: Example[], engines: string[], engine: string,
 *   size: string, standIns: StandIn[], instructions: [string, string][], argument: string | null,
 *   options: [string, string | null][], isWindows: boolean, mostUploadBytes: number}} Hello
 * @typedef {{width: number, height: number, number: number, time: number, rate: number, mouse: number[],
 *   keys: number[][], uniforms: Record<string, number[]>, startDate: number[], events?: string}} Frame
 * @typedef {{name: string, typeName: string, kind: "float" | "int" | "uint" | "bool", value: number[],
 *   range: [number[], number[]] | null, step: number | null, isColour: boolean, warning: Problem | null}} Uniform
 * @typedef {{name: string, channels: (string | null)[], samplers: (string | null)[]}} Pass
 * @typedef {{seconds: number, instructions: number, hasBuffers: boolean, isShader: boolean, language: string,
 *   host: string | null, isTransition: boolean, readsDate: boolean, readsKeyboard: boolean, passes: Pass[], uniforms: Uniform[],
 *   fallback: Problem | null, warnings: Problem[]}} Compiled
 * @typedef {{step: number, shown: boolean, seconds: number, isInOrder: boolean, error: Problem | null,
 *   fallback: Problem | null}} Drawn
 * @typedef {{function: string, name: string, value: string, file: string, line: number}} Variable
 * @typedef {{colour: string[], bytes: number[], prints: string, printsAreCut: boolean, variables: Variable[],
 *   error: Problem | null, place: string}} Inspection
 * @typedef {{number: number, text: string, stage: "frame" | "pixel" | null}} ExplainedLine
 * @typedef {{files: {name: string, lines: ExplainedLine[]}[], tetra: string}} Explanation
 * @typedef {{file: string, line: number, share: number}} LineCost
 * @typedef {{lines: LineCost[], pixels: number}} Profile
 * @typedef {{rate: number, first: number, isStandIn: boolean, fallback: Problem | null}} SoundBlock
 * @typedef {{format: string, width: number, height: number, rate: number, frames: number, samples: number,
 *   events: string, startDate: number[], uniforms: Record<string, number[]>}} Clip
 * @typedef {{width: number, height: number, step: number, top: number, pixels: ImageData | ImageBitmap}} Patch
 */

/**
 * Each request's fields, and its result.
 * @typedef {object} Requests
 * @property {[{text: string, files?: {name: string, text: string}[], isFile: boolean, engine: string}, Compiled]} compile
 * @property {[{frame: Frame, quality: string, replay: boolean, pass: string}, Drawn]} draw
 * @property {[{x: number, y: number, pass: string}, Inspection]} inspect
 * @property {[object, Explanation]} explain
 * @property {[{seconds: number}, Profile]} profile
 * @property {[{pass: string, width: number, height: number}, object]} thumbnails
 * @property {[{input: string}, {prints: string, printsAreCut: boolean, isProgram: boolean, error: Problem | null}]} run
 * @property {[{block: number, uniforms: Record<string, number[]>}, SoundBlock]} sound
 * @property {[Clip, {warnings: Problem[]}]} clip
 * @property {[object, object]} stop
 * @property {[object, {files: MediaFile[]}]} media
 * @property {[{name?: string, text: string | null, base: string | null}, object]} save
 * @property {[object, object]} cancel
 */

/**
 * With neither a result nor a problem, the request was cancelled or the connection was lost.
 * @template T
 * @typedef {{result?: T, problem?: Problem, bytes?: ArrayBuffer[]}} Reply
 */

/**
 * A problem that has no place.
 * @param {string} message
 * @returns {Problem}
 */
export const problemOf = (message) => ({ message, file: null, line: null, column: null, notes: [] });

/**
 * Reads a binary message that is part of a reply. Its first word is 0, which no picture's width is.
 * @param {ArrayBuffer} message
 */
export function readAttachment(message) {
  const [width, id] = new Uint32Array(message, 0, 2);
  return width === 0 ? { id, bytes: message.slice(8) } : undefined;
}

const HEADER_WORDS = 5;

/**
 * Reads any other binary message.
 * @param {ArrayBuffer} message
 * @returns {Promise<Patch>}
 */
export async function readPatch(message) {
  const [width, height, step, top, isJpeg] = new Uint32Array(message, 0, HEADER_WORDS);
  const bytes = new Uint8ClampedArray(message, 4 * HEADER_WORDS);
  const pixels = isJpeg
    ? await createImageBitmap(new Blob([bytes]))
    : new ImageData(bytes, Math.ceil(width / step));
  return { width, height, step, top, pixels };
}

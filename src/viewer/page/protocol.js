// The shapes of what the server sends and takes. Their other half is protocol.rs.

/**
 * @typedef {{message: string, file: string | null, line: number | null, column: number | null,
 *   notes: string[]}} Problem
 * @typedef {{name: string, path: string, sourceName: string, isFolder: boolean, text: string | null}} DiskFile
 * @typedef {{file: DiskFile | null, untitled: string, examples: {name: string, text: string}[],
 *   engines: string[], engine: string, size: string}} Hello
 * @typedef {{width: number, height: number, number: number, time: number, rate: number, mouse: number[],
 *   date: number[], keys: number[][]}} Frame
 * @typedef {{seconds: number, instructions: number, hasBuffers: boolean, fallback: Problem | null,
 *   warnings: Problem[]}} Compiled
 * @typedef {{step: number, shown: boolean, seconds: number, error: Problem | null}} Drawn
 * @typedef {{function: string, name: string, value: string, line: number}} Variable
 * @typedef {{colour: string[], bytes: number[], prints: string, printsAreCut: boolean, variables: Variable[],
 *   error: Problem | null}} Inspection
 * @typedef {{number: number, text: string, stage: "frame" | "pixel" | null}} ExplainedLine
 * @typedef {{files: {name: string, lines: ExplainedLine[]}[], tetra: string}} Explanation
 * @typedef {{width: number, height: number, step: number, top: number, pixels: ImageData | ImageBitmap}} Patch
 */

/**
 * Each request's fields, and its result.
 * @typedef {object} Requests
 * @property {[{text: string, isFile: boolean, engine: string}, Compiled]} compile
 * @property {[{frame: Frame, quality: string, replay: boolean}, Drawn]} draw
 * @property {[{x: number, y: number}, Inspection]} inspect
 * @property {[object, Explanation]} explain
 * @property {[{text: string, base: string | null}, object]} save
 * @property {[object, object]} cancel
 */

/**
 * With neither field, the request was cancelled or the connection was lost.
 * @template T
 * @typedef {{result?: T, problem?: Problem}} Reply
 */

const HEADER_WORDS = 5;

/**
 * Reads a binary message.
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

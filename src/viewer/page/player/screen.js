// The canvas that the server's pixels go to.

import { contextOf, element, find, make } from "../dom.js";

/** @import { Patch } from "../protocol.js" */

export const canvas = find("picture", HTMLCanvasElement);
const context = contextOf(canvas);
const scratch = contextOf(make("canvas", ""));

/** @param {Patch} patch */
export function paint({ width, height, step, top, pixels }) {
  if (canvas.width !== width || canvas.height !== height) {
    Object.assign(canvas, { width, height });
    element("frame").style.setProperty("--aspect", String(width / height));
  }
  if (pixels instanceof ImageData && step === 1) {
    context.putImageData(pixels, 0, top);
    return;
  }
  const source = pixels instanceof ImageData ? onScratch(pixels) : pixels;
  // Blocks are counted from the bottom left, so a row of partial blocks is at the top.
  const y = step === 1 ? top : height - pixels.height * step;
  context.imageSmoothingEnabled = false;
  context.drawImage(source, 0, y, pixels.width * step, pixels.height * step);
}

/** @param {ImageData} pixels */
function onScratch(pixels) {
  Object.assign(scratch.canvas, { width: pixels.width, height: pixels.height });
  scratch.putImageData(pixels, 0, 0);
  return scratch.canvas;
}

/**
 * The pixel under the pointer, or the nearest one, counted from the bottom left.
 * @param {MouseEvent} event
 * @returns {[number, number]}
 */
export function pixelAt(event) {
  const box = canvas.getBoundingClientRect();
  const x = ((event.clientX - box.left) / box.width) * canvas.width;
  const row = Math.floor(((event.clientY - box.top) / box.height) * canvas.height);
  return nearestPixel(x, canvas.height - 1 - row);
}

/**
 * @param {number} x
 * @param {number} y
 * @returns {[number, number]}
 */
export function nearestPixel(x, y) {
  /** @type {(place: number, side: number) => number} */
  const within = (place, side) => Math.max(0, Math.min(side - 1, Math.floor(place) || 0));
  return [within(x, canvas.width), within(y, canvas.height)];
}

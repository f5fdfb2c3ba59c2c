// The passes that a shader can have, and what a document of any form offers for editing them.

/** @import { Wire } from "./wire.js" */

/**
 * @typedef {object} Tab
 * @property {string} name
 * @property {string} pass Empty for a file that holds all its passes in one text.
 * @property {string} sourceName What diagnostics call it.
 * @property {string} text
 * @property {boolean} isUnsaved
 */

/**
 * A form of document: one text, a folder or an export. Each method changes the text of the sheet's files.
 * @typedef {object} Form
 * @property {() => Tab[]} tabs
 * @property {(tab: Tab, text: string) => void} write
 * @property {(pass: string, text: string) => void} [add]
 * @property {(tab: Tab) => void} [remove]
 * @property {(pass: string, channel: number) => Wire | undefined} wireOf What the document itself says.
 * @property {(pass: string, channel: number, wire: Wire | undefined) => void} [rewire]
 */

export const BUFFERS = ["Buffer A", "Buffer B", "Buffer C", "Buffer D"];

/** In the order of their tabs. */
export const PASSES = ["Common", ...BUFFERS, "Cube A", "Sound", "Image"];

export const CHANNELS = [0, 1, 2, 3];

/** @param {string} pass */
export const keywordOf = (pass) => pass.toLowerCase().replace(" ", "_");

/** @param {Tab[]} tabs */
export const inOrder = (tabs) => tabs.toSorted((a, b) => PASSES.indexOf(a.pass) - PASSES.indexOf(b.pass));

const FLAT = `void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    fragColor = vec4(fragCoord / iResolution.xy, 0.0, 1.0);
}
`;

/** @type {Record<string, string | undefined>} */
const BEGINNINGS = {
  Common: "// Every pass reads this first.\n",
  "Cube A": `void mainCubemap(out vec4 fragColor, in vec2 fragCoord, in vec3 origin, in vec3 direction) {
    fragColor = vec4(0.5 + 0.5 * direction, 1.0);
}
`,
  Sound: `// Left and right, from -1 to 1.
vec2 mainSound(int samp, float time) {
    float pluck = exp(-5.0 * fract(time));
    return vec2(0.2 * pluck * sin(6.2831853 * 330.0 * time));
}
`,
};

/**
 * The text of a new pass.
 * @param {string} pass
 */
export const beginningOf = (pass) => BEGINNINGS[pass] ?? FLAT;

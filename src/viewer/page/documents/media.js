// The pictures, songs and videos that a channel can read: those beside the shader, and those given to the page.

/** @import { Connection } from "../connection.js" */
/** @import { MediaFile } from "../protocol.js" */
/** @import { Wire } from "./wire.js" */

/** @type {Map<string, string>} Each known file's kind, by its name. */
const kinds = new Map();

/** @param {Wire} wire */
export const kindOf = ({ input, reading }) => reading ?? kinds.get(input.replace(/^file:/, "")) ?? "picture";

/** @param {Connection} connection */
export async function listMedia(connection) {
  const files = (await connection.request("media", {})).result?.files ?? [];
  for (const { name, kind } of files) kinds.set(name, kind);
  return files;
}

/**
 * Hands a file to the server, and gives the name that a shader can read it by.
 * @param {File} file
 * @param {number} mostBytes
 * @throws {Error} With the cause.
 */
export async function upload(file, mostBytes) {
  if (file.size > mostBytes) throw new Error(`it is larger than the limit of ${mostBytes / 2 ** 20} MiB`);
  const response = await fetch(`upload/${encodeURIComponent(file.name.toWellFormed())}`, {
    method: "PUT",
    body: file,
  });
  if (!response.ok) throw new Error(await response.text());
  const { name, kind } = /** @type {MediaFile} */ (await response.json());
  kinds.set(name, kind);
  return name;
}

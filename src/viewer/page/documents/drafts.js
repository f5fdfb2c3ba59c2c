// Unsaved text, kept in the browser, a draft for each file. A tab finds its own first, and else the last from any tab.

/**
 * `base` is the saved text that it started from. Since version 2, a file that is to be removed has no `text`,
 * and a file of a folder says which `pass` it is. The first drafts have no version.
 * @typedef {{text: string | null, base: string | null, pass?: string}} Draft
 */

const VERSION = 2;

/**
 * Any program that has had this port shares the storage, so what is there may not be a draft.
 * @param {string} key
 * @returns {Draft | undefined}
 */
export function readDraft(key) {
  try {
    const stored = sessionStorage.getItem(key) ?? localStorage.getItem(key);
    const { text, base, pass } = JSON.parse(stored ?? "{}");
    if (typeof text !== "string" && text !== null) return undefined;
    return { text, base: typeof base === "string" ? base : null, pass: typeof pass === "string" ? pass : "" };
  } catch {
    return undefined;
  }
}

/**
 * What follows `prefix` in the keys that start with it.
 * @param {string} prefix
 */
export function draftsUnder(prefix) {
  try {
    const keys = new Set([...Object.keys(sessionStorage), ...Object.keys(localStorage)]);
    return [...keys].filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
  } catch {
    return [];
  }
}

/**
 * Says whether it worked: storage may be full, or switched off.
 * @param {string} key
 * @param {Draft | undefined} draft
 */
export function keepDraft(key, draft) {
  try {
    // Another tab's draft is not this one's to remove.
    if (localStorage.getItem(key) === sessionStorage.getItem(key)) localStorage.removeItem(key);
    sessionStorage.removeItem(key);
    const stored = draft && JSON.stringify({ version: VERSION, ...draft });
    if (stored) for (const store of [sessionStorage, localStorage]) store.setItem(key, stored);
    return true;
  } catch {
    return !draft;
  }
}

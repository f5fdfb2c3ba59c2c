// Unsaved text, kept in the browser. A tab finds its own first, and else the last from any tab.

/** @typedef {{text: string, base: string | null}} Draft `base` is the saved text that it started from. */

/** @param {string} key */
export function readDraft(key) {
  try {
    const stored = sessionStorage.getItem(key) ?? localStorage.getItem(key);
    return stored ? /** @type {Draft} */ (JSON.parse(stored)) : undefined;
  } catch {
    return undefined;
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
    if (draft) for (const store of [sessionStorage, localStorage]) store.setItem(key, JSON.stringify(draft));
    return true;
  } catch {
    return !draft;
  }
}

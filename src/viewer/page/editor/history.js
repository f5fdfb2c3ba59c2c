// Undo and redo for one text. The browser's own has a single list for the whole page.

/** @typedef {{start: number, removed: string, added: string}} Change */

/** Typing that goes on within this time is undone in one step. */
const PAUSE_MS = 1000;
const MOST_STEPS = 2000;

export class History {
  /** @type {Change[]} */
  #done = [];
  /** @type {Change[]} */
  #undone = [];
  #typedAt = -Infinity;

  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }

  /**
   * @param {string} text What it has become.
   * @param {number} [caret] Where the caret is, if the change was one key's.
   */
  record(text, caret) {
    if (text === this.text) return;
    const [change, last, now] = [difference(this.text, text, caret), this.#done.at(-1), performance.now()];
    const goesOn = last && caret !== undefined && now - this.#typedAt < PAUSE_MS;
    if (goesOn && !change.removed && change.start === last.start + last.added.length) {
      last.added += change.added;
    } else if (
      goesOn &&
      !change.added &&
      !last.added &&
      change.start + change.removed.length === last.start
    ) {
      Object.assign(last, { start: change.start, removed: change.removed + last.removed });
    } else if (this.#done.push(change) > MOST_STEPS) {
      this.#done.shift();
    }
    [this.text, this.#undone, this.#typedAt] = [text, [], caret === undefined ? -Infinity : now];
  }

  /** Gives the offset at which the text that came back ends, or nothing if there is no step left. */
  undo() {
    return this.#reverse(this.#done, this.#undone);
  }

  redo() {
    return this.#reverse(this.#undone, this.#done);
  }

  /**
   * @param {Change[]} from
   * @param {Change[]} to
   */
  #reverse(from, to) {
    const change = from.pop();
    if (!change) return undefined;
    const { start, removed, added } = change;
    this.text = this.text.slice(0, start) + removed + this.text.slice(start + added.length);
    to.push({ start, removed: added, added: removed });
    this.#typedAt = -Infinity;
    return start + removed.length;
  }
}

/**
 * @param {string} before
 * @param {string} after
 * @param {number} caret Where the change ends, which is otherwise unclear among repeated characters.
 * @returns {Change}
 */
function difference(before, after, caret = 0) {
  const shortest = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  const longestTail = Math.min(shortest, after.length - caret);
  while (tail < longestTail && before[before.length - 1 - tail] === after[after.length - 1 - tail]) tail++;
  while (head < shortest - tail && before[head] === after[head]) head++;
  // A slice would keep the whole of an old text alive.
  const [removed, added] = [before, after].map((text) =>
    structuredClone(text.slice(head, text.length - tail)),
  );
  return { start: head, removed, added };
}

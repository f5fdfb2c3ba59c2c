// The list of the costliest lines.

import { element, make, showText } from "../dom.js";

/** @import { Profile } from "../protocol.js" */
/** @import { Panes } from "./panes.js" */

const LISTED = 6;

element("show-costs").addEventListener("click", () => {
  element("costs").hidden = !element("costs").hidden;
  element("show-costs").ariaExpanded = String(!element("costs").hidden);
});

/**
 * @param {Profile} profile With the costliest line first.
 * @param {Panes} panes
 */
export function showCosts({ lines, pixels }, panes) {
  panes.showCosts(lines);
  const rows = lines.slice(0, LISTED).map(({ file, line, share }) => {
    const cells = [
      `${Math.round(100 * share)}%`,
      panes.linkTo(file, line),
      panes.textOf(file, line).trim().slice(0, 200),
    ];
    return make("tr", "", ...cells.map((cell) => make("td", "cell", cell)));
  });
  element("costliest").replaceChildren(...rows);
  showText("sampled", String(pixels));
}

// What a program prints, for text that is not a shader. It takes the picture's place.

import { element, find } from "../dom.js";

/** @import { Connection } from "../connection.js" */
/** @import { Problems } from "./problems.js" */

const input = find("console-input", HTMLInputElement);

export class Console {
  #connection;
  #problems;

  /**
   * @param {Connection} connection
   * @param {Problems} problems
   */
  constructor(connection, problems) {
    this.#connection = connection;
    this.#problems = problems;
    input.addEventListener("input", () => this.run());
  }

  /** Says whether it printed or read anything. If not, it is left to be drawn. */
  async run() {
    const { result, problem } = await this.#connection.request("run", { input: input.value });
    if (!result?.isProgram) return false;
    document.body.classList.add("printing");
    element("console-output").textContent = result.prints + (result.printsAreCut ? "\n… and more" : "");
    this.#problems.report("run", [result.error, problem]);
    return true;
  }

  hide() {
    document.body.classList.remove("printing");
    this.#problems.report("run", []);
  }
}

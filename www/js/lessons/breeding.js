// The genetic algorithm, bit by bit, for the first lesson.

import { Breeder } from "antifit";
import { Figure } from "../charts/figure.js";
import { byId } from "../dom.js";

const SEED = 4;
const CHROMOSOMES = {
  title: "Parents and their children",
  aid: "Each strip is a chromosome, with its ones filled in and its score beside it. Point at a child to trace its bits.",
  large: true,
  height: 400,
};
const RACE = {
  title: "Against random search",
  aid: "Both try twelve chromosomes in each generation. A perfect one scores 32.",
  large: true,
  height: 260,
};

export class Breeding {
  #container = byId("breeding", HTMLElement);
  #breeder = new Breeder(SEED);
  #chromosomes = new Figure("breeding", { point: (mark) => this.#breeder.follow(mark) && this.#show() });
  #race = new Figure("race");

  constructor() {
    this.#container.append(this.#chromosomes.element, this.#race.element);
  }

  /** @param {boolean} isShown */
  set isShown(isShown) {
    this.#container.hidden = !isShown;
    this.#show();
  }

  restart() {
    this.#breeder = new Breeder(SEED);
  }

  /** @param {number} generations */
  breed(generations) {
    this.#breeder.step(generations);
    this.#show();
  }

  #show() {
    this.#chromosomes.show(this.#breeder.chromosomes(), CHROMOSOMES);
    this.#race.show(this.#breeder.race(), RACE);
  }
}

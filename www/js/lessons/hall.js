// The server hall of the lesson on cut sets: a model in JavaScript, as a user would write one, and its block diagram.

import { drawn } from "../dom.js";

/** Each part's chance of being down in a given hour, and its place in the diagram. The figures are made up. */
const PARTS = [
  { name: "grid", chance: 0.02, at: [95, 45] },
  { name: "generator", chance: 0.05, at: [265, 20] },
  { name: "fuel", chance: 0.01, at: [265, 70] },
  { name: "switchboard", chance: 0.0001, at: [180, 145] },
  { name: "pump_a", chance: 0.015, at: [110, 220] },
  { name: "pump_b", chance: 0.015, at: [250, 220] },
  { name: "chiller_a", chance: 0.04, at: [65, 295] },
  { name: "chiller_b", chance: 0.04, at: [180, 295] },
  { name: "chiller_c", chance: 0.04, at: [295, 295] },
];
const WIRES = [
  "M180 -14v8M95 45V-6h170v104H95V45M180 98v90",
  "M110 188h140v64H110z M180 252v11",
  "M65 263h230v64H65z M180 263v76",
];

const CODE = `// An hour in a server hall. Its cooling needs power, a pump and a chiller.
function simulate(parts) {
  const up = (name) => parts[name] === "up";
  const hasPower = up("switchboard") && (up("grid") || (up("generator") && up("fuel")));
  const hasPump = up("pump_a") || up("pump_b");
  const chillers = ["chiller_a", "chiller_b", "chiller_c"].filter(up).length;
  const cooling = hasPower && hasPump ? chillers : 0;

  // The servers run on batteries whatever happens. Parts go down after ten minutes.
  const time = [], temperature = [];
  for (let minute = 0, now = 22; minute <= 60; minute++) {
    time.push(minute);
    temperature.push(now);
    now += 0.6 - 0.05 * (minute < 10 ? 3 : cooling) * (now - 18);
  }
  return { series: { time, temperature } };
}`;

const STUDY = `[simulator]
command = ["node", "my-model.js"]
deterministic = true

[search]
objectives = ["max:hottest"]
threshold = 35
seed = 1

[parameters]
${PARTS.map(({ name, chance }) => `${name} = { values = ["down", "up"], nominal = "up", probabilities = [${chance}, ${1 - chance}] }`).join("\n")}

[metrics]
hottest = "max(temperature)"
`;

/** As a link's query. */
export const HALL = String(new URLSearchParams({ code: CODE, toml: STUDY, budget: "600" }));

export function hallDiagram() {
  const box = (/** @type {typeof PARTS[number]} */ { name, chance, at: [x, y] }) => [
    drawn("rect", { x: x - 50, y: y - 19, width: 100, height: 38, rx: 5 }),
    drawn("text", { x, y: y - 2 }, name),
    drawn("text", { x, y: y + 13, class: "hint" }, `down ${Number((100 * chance).toPrecision(3))}%`),
  ];
  const label = "The hall is cooled while there is a path through the grid, or the generator and its fuel; the switchboard; either pump; and any chiller.";
  const attributes = { viewBox: "0 -16 360 375", class: "diagram", role: "img", "aria-label": label };
  return drawn("svg", attributes, ...WIRES.map((d) => drawn("path", { d })), ...PARTS.flatMap(box), drawn("text", { x: 180, y: 354 }, "a cool hall"));
}

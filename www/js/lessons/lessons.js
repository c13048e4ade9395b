// The lessons. Every step runs the real thing from a fixed seed, and the browser tests check what its words claim.
// A step's words must fit under its picture on a phone, which allows about 300 letters.

import { HALL } from "./hall.js";

/** @import { Plotted } from "../results/plot.js" */
/** @import { Value } from "../types.js" */

/** @typedef {{kind: "search" | "hunt" | "risk", query: string}} LessonRun The query is a link's. */

/**
 * @typedef {object} LessonStep
 * @property {string} text What to expect.
 * @property {string} button
 * @property {string} picture The selector of what its words are about.
 * @property {string} [then] What to see in it afterwards.
 * @property {number} [breed] Generations of the small demonstration.
 * @property {LessonRun} [after] What must be shown first.
 * @property {LessonRun} [run]
 * @property {boolean} [isBeside] Whether the second is merged with the first.
 * @property {boolean} [explains]
 * @property {"leading row" | string[]} [watches] A row, or the mode with these causes.
 * @property {[string, Value]} [turns] One of its dials.
 * @property {Plotted} [plots]
 * @property {string} [tab]
 * @property {boolean} [unfolds] Whether its picture is among the overview's further charts.
 */

/**
 * @typedef {object} Lesson
 * @property {string} id
 * @property {string} title
 * @property {string} teaser
 * @property {string[]} glyph
 * @property {{title: string, flags?: string}} [opening] The model to play, or else the hall's diagram.
 * @property {LessonStep[]} steps
 * @property {{learnt: string, page: string, topic: string}} ending With the manual's page to go on to.
 */

/** @type {(query: string) => LessonRun} */
const search = (query) => ({ kind: "search", query });

export const QUICK_START = search("model=cloud&seed=2&population=40&generations=15");
const LEAK = ["AvgUserRequestTimeout", "CreateOrphanControlOn"];
const ONES = "model=onemax&population=60&generations=80";
const SCALE = "model=heartbeat&algorithm=sweep&seed=1&replicates=3&set=Duration=120&set=FailurePercentPerMinute=10&vary=Nodes=100,1000,10000";
const PROTOCOLS = "vary=Protocol=central,hierarchical,direct,transitive";
const LOAD = search(`${SCALE}&${PROTOCOLS}&objective=max:total_load&objective=max:busiest_link_load`);
/** The scheduler's other settings stay nominal, so that two axes can show all that varies. */
const SETTLED = "Week=0 EntityLevel=cluster History=-1 Gaussian=0 Defer=1 EpsilonPolicy=days Epsilon1=0.1 Epsilon2=0.1 Epsilon3=0.1 Range1=0 Range2=0 Range3=0 RewardBoundary1=-0.5 RewardBoundary2=0 RewardBoundary3=0.5 DeltaDays=0 Delta=0.2 Prior=0 Threshold=0";
const POOL = search(
  `model=htc&seed=1&population=24&generations=10&set=Days=28&vary=QueueReward=0:1:0.02&constraint=work_done_share>=0.97&set=${SETTLED.replaceAll(" ", "&set=")}`,
);
/** @type {LessonRun[]} */
const [HALL_HUNT, HALL_RISK] = [{ kind: "hunt", query: HALL }, { kind: "risk", query: HALL }];

/** @type {Lesson[]} */
export const LESSONS = [
  {
    id: "genetic",
    title: "How a genetic algorithm works",
    teaser: "Watch selection, crossover and mutation, one bit at a time.",
    glyph: ["M4 10h36l16 20h36", "M4 30h36l16-20h36"],
    steps: [
      {
        text: "A scenario is written as a string of bits: its chromosome. Here the score is the number of ones. Selection draws parents in proportion to how far they score above the worst, so good ones on the left have many lines leading from them, and poor ones have none.",
        button: "Breed a generation",
        picture: "#chart-breeding",
        breed: 1,
      },
      {
        text: "Crossover cuts two parents at the same three places and swaps every second piece. Mutation then flips a bit now and again, which can regain a value that was lost. The first child is the best parent, unchanged. Point at any other to see where its bits came from.",
        button: "Breed a generation",
        picture: "#chart-breeding",
        breed: 1,
      },
      {
        text: "Nothing in the algorithm knows that ones are good. It only keeps what scored well. Random search gets as many tries, and learns nothing from them.",
        button: "Breed ten generations",
        picture: "#chart-race",
        breed: 10,
      },
      {
        text: "Now at the size of a real study: 334 bits, and 4,800 tries each for the genetic algorithm and for random search.",
        button: "Race them",
        picture: "#chart-mean",
        after: search(`${ONES}&seed=1`),
        run: search(`${ONES}&seed=2&algorithm=random`),
        isBeside: true,
        then: "The genetic algorithm's mean score climbs, while random search stays where it began, with half of its bits set.",
      },
    ],
    ending: {
      learnt: "Keeping what scored well, mixing it and shaking it a little is enough to climb, with no knowledge of the problem. Give it a simulator, and a score that measures failure, and it climbs toward the worst that can happen.",
      page: "search.html",
      topic: "searching",
    },
  },
  {
    id: "orphans",
    title: "Find the cloud's orphan leak",
    teaser: "Two settings out of 129 quietly fill a cloud with machines that nobody owns.",
    glyph: ["M4 34c20-2 30 1 44-1s28 0 44-1", "M4 34c26 0 30-26 88-28"],
    opening: { title: "The healthy cloud", flags: "model=cloud" },
    steps: [
      {
        text: "Users rent machines from this cloud's clusters, and with its settings at their nominal values it serves nearly all of them. The search will vary 129 of those settings, breeding 600 scenarios toward the largest share of users who give up.",
        button: "Search the cloud",
        picture: "#chart-mean",
        run: QUICK_START,
        then: "The share of users who give up, called anti_fitness here, climbs as the generations pass. The search has found how to break the cloud, but not yet why it breaks.",
      },
      {
        text: "To see what goes wrong, simulate the worst scenario again, beside the nominal one.",
        button: "Watch the worst",
        picture: "#player",
        after: QUICK_START,
        watches: "leading row",
        then: "Orphans pile up. They are machines that were started for a user who never heard the answer, so nobody ever stops them. Once they fill the clusters, users wait, and then give up.",
      },
      {
        text: "That scenario differs from nominal in about a hundred settings, and most are bystanders. Experiments tell them apart: move settings back to nominal for as long as the cloud still fails.",
        button: "Find the causes",
        picture: ".card .restoring",
        after: QUICK_START,
        explains: true,
        then: "Two settings remain: users stop waiting for an answer too soon, and nothing clears away the orphans that this leaves. With the rest nominal, these two fail together, and restoring either one makes the cloud hold.",
      },
      {
        text: "Try that. Run the cloud with those two causes alone, and then switch the clearing of orphans back on.",
        button: "Switch the clearing on",
        picture: "#watch",
        after: QUICK_START,
        explains: true,
        watches: LEAK,
        turns: ["CreateOrphanControlOn", 1],
        then: "The orphans are cleared, and the cloud holds. The switch and the slider are yours: switch the clearing off again, and see how long users must wait for the leak to stop.",
      },
      {
        text: "Is the cloud safe now? Run a search of the same size, with the clearing always on.",
        button: "Search the fixed cloud",
        picture: "#chart-mean",
        after: QUICK_START,
        run: search("model=cloud&seed=1&population=40&generations=15&set=CreateOrphanControlOn=1"),
        isBeside: true,
        then: "The fixed cloud is harder to break, yet the search still climbs. There are other ways to fail, and Hunt lists them, simplest first.",
      },
    ],
    ending: {
      learnt: "A search finds a failure, watching it shows the mechanism, and only experiments tell its causes from bystanders. Fixing one way to fail does not make a system safe, so search again after each fix.",
      page: "causes.html",
      topic: "finding causes",
    },
  },
  {
    id: "cut-sets",
    title: "Cut sets and their risk",
    teaser: "Which parts must fail together to overheat a server hall, and which matter most?",
    glyph: ["M4 20h12m0 0V8h10m18 0h10v24H44m-18 0H16V20m38 0h10m18 0h10M64 14h18v12H64z", "M26 2h18v12H26zM26 26h18v12H26z"],
    opening: { title: "What keeps a server hall cool" },
    steps: [
      {
        text: "This hall stays cool while there is a path of working parts from top to bottom. A minimal cut set is a set of parts that breaks every path, with none to spare. The hunt is not shown this diagram: it can only run the simulator.",
        button: "Hunt for the cut sets",
        picture: "#chart-cut-sets",
        run: HALL_HUNT,
        then: "Each column is a cut set, and there are five. The switchboard is one by itself: a single point of failure. The chillers must all three be down.",
      },
      {
        text: "See one of them happen: the grid and the generator go down together.",
        button: "Watch it overheat",
        picture: "#watch",
        after: HALL_HUNT,
        watches: ["grid", "generator"],
        then: "With no power for cooling, the hall passes its limit of 35 degrees. Switch either part back up, and it holds: that is what makes the set minimal.",
      },
      {
        text: "The single point of failure looks the worst, but a hunt knows nothing of how likely each part is to be down. Risk weighs the runs by those chances.",
        button: "Measure the risk",
        picture: "#chart-cut-sets",
        run: HALL_RISK,
        then: "The grid and the generator together carry most of the risk, and the switchboard only a small part. Two parts that are often down can matter more than one that seldom is.",
      },
      {
        text: "If there is money to improve one part, which should it be?",
        button: "Compare the fixes",
        picture: ".card .restoring",
        after: HALL_RISK,
        tab: "causes",
        then: "The grid is in two of the cut sets, so a grid that never fails removes more of the risk than a generator that never does.",
      },
    ],
    ending: {
      learnt: "Cut sets say how a system can fail, and their chances say which to fix first. The smallest set need not be the largest risk. These chances take the parts to fail independently, and a storm that hits both the grid and the fuel would not.",
      page: "risk.html",
      topic: "risk",
    },
  },
  {
    id: "heartbeats",
    title: "Heartbeats at scale",
    teaser: "Four ways for ten thousand machines to learn which of them have died.",
    glyph: ["M4 22h14l5-14 7 26 5-12h14l5-14 7 26 5-12", "M66 22h26"],
    opening: { title: "A data centre of 1,000 nodes", flags: "model=heartbeat&set=Duration=120&set=FailurePercentPerMinute=10" },
    steps: [
      {
        text: "Each node of a data centre follows the heartbeats of √n others, and is inconsistent while it holds a wrong belief about any of them. This sweep tries four protocols at three sizes, three times each.",
        button: "Sweep the sizes",
        picture: "#chart-sweep-0",
        run: search(`${SCALE}&${PROTOCOLS}&objective=max:inconsistent_share`),
        then: "Each node fails as often as before, yet under every protocol a larger centre has a larger share of its nodes misinformed. In the largest, polling directly keeps it lowest.",
      },
      {
        text: "If direct polling is the most consistent, why use anything else? Measure the traffic of the same sweep.",
        button: "Sweep the load",
        picture: "#chart-sweep-0-log",
        run: LOAD,
        unfolds: true,
        then: "Direct polling sends the most messages in all, and a central monitor the fewest. The axis is logarithmic: in the largest centre they differ about forty times.",
      },
      {
        text: "So is a central monitor the answer? Look at the one link that carries the most.",
        button: "Show the busiest link",
        picture: "#chart-sweep-1-log",
        after: LOAD,
        tab: "overview",
        unfolds: true,
        then: "Every message to the central monitor goes through a single link, whose load grows in step with the centre. Direct polling spreads its own over all of them.",
      },
      {
        text: "Last, let a third of the centre die at once, beside a centre where that does not happen.",
        button: "Watch a mass failure",
        picture: "#watch",
        run: search(`model=heartbeat&algorithm=sweep&seed=1&replicates=2&set=Duration=80&vary=MassFailureShare=0,0.33&${PROTOCOLS}`),
        watches: "leading row",
        then: "For a moment nearly every node is wrong about somebody, and then the news spreads. Choose another protocol to see how soon it recovers.",
      },
    ],
    ending: {
      learnt: "A design that is fine for a hundred nodes may not be for ten thousand. No protocol wins on every count: fresher beliefs cost more messages, and fewer messages mean a busier link.",
      page: "heartbeat.html",
      topic: "the heartbeat model",
    },
  },
  {
    id: "energy",
    title: "Energy against delay",
    teaser: "When two goals conflict there is no best answer, only a front of good ones.",
    glyph: ["M30 8h.1M46 16h.1M62 10h.1M70 22h.1M86 14h.1M52 6h.1", "M8 4c2 22 20 30 84 32"],
    opening: { title: "A university's desktops", flags: "model=htc&set=Days=28" },
    steps: [
      {
        text: "A university runs batch tasks on its idle desktops. A task that is evicted by a login has wasted its energy, and a task that waits for a better computer is late. NSGA-II searches two of the scheduler's settings for the best trade-offs, over four simulated weeks.",
        button: "Search for trade-offs",
        picture: "#chart-front",
        run: POOL,
        then: "Each dot is a scheduler, and those on the front are beaten by none on both counts. The first savings in energy cost almost no delay. After the bend, each costs a great deal.",
      },
      {
        text: "Which setting does what? Sigma is how strongly the scheduler prefers frugal computers, and QueueReward how willing it is to keep a task waiting.",
        button: "Plot the two settings",
        picture: "#chart-scatter",
        after: POOL,
        plots: { across: "QueueReward", up: "Sigma", colour: "energy_mwh" },
        tab: "plot",
        then: "Energy falls as Sigma rises. Along the top it falls further as tasks are kept waiting, up to a point. Preferring frugal computers is the cheap saving, and waiting is the dear one.",
      },
      {
        text: "See the scheduler that uses the least energy at work, beside the nominal one.",
        button: "Watch the thriftiest",
        picture: "#player",
        after: POOL,
        watches: "leading row",
        then: "It keeps tasks in the queue until a good computer is free. That takes less energy than the nominal scheduler, and it pays in delay: a task's overhead is several times as long.",
      },
    ],
    ending: {
      learnt: "When goals conflict, a search gives a front and not a winner. It shows what each saving costs, and the choice among its points is yours.",
      page: "search.html#trade-offs",
      topic: "trade-offs",
    },
  },
];

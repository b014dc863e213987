// A short course. Each lesson is a file of `examples/`, with the view that makes its point.

import { BLANK, type Flags, ofFile, type State } from "./state";

export interface Lesson {
  title: string;
  file: string;
  text: string;
  settings?: Partial<State>;
  flags?: Partial<Flags>;
}

export const FIRST_LESSON: Lesson = {
  title: "A first program",
  file: "factorial.pcf",
  text: "PCF has numbers, functions, and `fix` for recursion. Change the program or its argument and the result follows. The tabs show the same program in other ways.",
  settings: { arguments: "20" },
};

export const COURSE: Record<string, Lesson[]> = {
  Beginning: [
    FIRST_LESSON,
    {
      title: "One step at a time",
      file: "factorial.pcf",
      text: "A program runs by rewriting. The marked part is the redex, which is rewritten next. Step through, and see the multiplications wait.",
      settings: { arguments: "2", view: "steps" },
    },
    {
      title: "Scope",
      file: "static-scope.pcf",
      text: "A function keeps the variables of the place where it was written. Watch 4 go into `f` before the second `x` is ever reached.",
      settings: { view: "steps" },
    },
    {
      title: "Types",
      file: "twice.pcf",
      text: "Types are inferred: point at a name to see its own. The tree is the reason for a type. Change `0` to `true` to see where it fails.",
      settings: { view: "trees" },
    },
  ],
  Strategies: [
    {
      title: "Value, name and need",
      file: "order.pcf",
      text: "By value an argument is evaluated before the call, by name at each use, and by need at its first use. `print` shows when.",
      settings: { strategy: "all" },
    },
    {
      title: "Ending only by name",
      file: "ends-by-name.pcf",
      text: "An argument that is never used need never be evaluated. By value it is, and the run uses up its fuel.",
      settings: { strategy: "all" },
      flags: { fuel: 1e7 },
    },
    {
      title: "Sharing",
      file: "fast-by-need.pcf",
      text: "By name an argument that is used twice is computed twice, and that doubles at each level. By need it is computed once.",
      settings: { strategy: "all" },
      flags: { fuel: 1e7 },
    },
  ],
  "The λ-calculus": [
    {
      title: "Many ways, one end",
      file: "confluence.lam",
      text: "A term may have several redexes. Whichever you choose, the ways can meet again, so a term has at most one normal form. Under Steps, you choose.",
      settings: { view: "graph" },
    },
    {
      title: "Truth values",
      file: "logic.lam",
      text: "The pure calculus has only functions, so a truth value is a function that chooses. Type `\\` for λ.",
    },
    {
      title: "Pairs",
      file: "pairs.lam",
      text: "Data is what can be done with it. `left`, `right`, `one` and `two` are free variables, which stand for anything.",
      settings: { view: "steps" },
    },
    {
      title: "Church numerals",
      file: "numerals.lam",
      text: "A number is how often a function is applied. Adding and multiplying are easy; going back by one took Kleene a trick.",
    },
    {
      title: "Church lists",
      file: "lists.lam",
      text: "A list is its own fold. Under Options, the prelude is on and each normal form is read as a list.",
      flags: { prelude: true, decode: "list" },
    },
    {
      title: "The Y combinator",
      file: "factorial-y.lam",
      text: "`Y f` reduces to `f (Y f)`, which gives recursion with no names at all. By value it unfolds for ever.",
      settings: { strategy: "all" },
      flags: { prelude: true, fuel: 1e6 },
    },
    {
      title: "The Z combinator",
      file: "factorial-z.lam",
      text: "A λ delays what is under it. With a few more of them, the same recursion ends by value too.",
      settings: { strategy: "value" },
      flags: { prelude: true },
    },
  ],
  Laziness: [
    {
      title: "An endless list",
      file: "lazy-sieve.pcf",
      text: "By need, only as much of a list is built as is looked at. Try it by value.",
      settings: { strategy: "need" },
    },
    {
      title: "A stream made of itself",
      file: "stream.pcf",
      text: "Each Fibonacci number is read from the stream that it is part of. Sharing makes that linear.",
      settings: { strategy: "need" },
      flags: { untyped: true },
    },
  ],
  Data: [
    {
      title: "Trees and patterns",
      file: "search-tree.pcf",
      text: "`data` declares a type, and equations take it apart. Delete an equation, and a warning names what is missed.",
    },
    {
      title: "An interpreter",
      file: "interpreter.pcf",
      text: "A language is a data type, and its meaning a function. A closure is a body with its environment.",
    },
    {
      title: "Kinds of recursion",
      file: "schemes.pcf",
      text: "The profile's table says of each function how it recurs: structurally, primitively, or by course of values.",
      settings: { view: "profile" },
    },
  ],
  "What recursion costs": [
    {
      title: "Repeated calls",
      file: "fibonacci.pcf",
      text: "Why is this slow? The profile counts the calls that repeat an earlier one. Tick “growth” to fit the cost to a curve.",
      settings: { arguments: "20", view: "profile" },
    },
    {
      title: "An accumulator",
      file: "fibonacci-linear.pcf",
      text: "The same numbers, with nothing computed twice. The curve is now a straight line.",
      settings: { arguments: "90", view: "profile", sweep: true },
    },
    {
      title: "Divide and conquer",
      file: "power.pcf",
      text: "Halving the exponent makes the cost logarithmic, but only if `half` is shared. Compare the three strategies.",
      settings: { view: "profile", strategy: "all" },
    },
    {
      title: "Merge sort",
      file: "sorting.pcf",
      text: "The editor shades each line by its cost, and the flame graph shows who spent it on whose behalf.",
      settings: { arguments: "(shuffled 200)", view: "profile" },
    },
    {
      title: "Ackermann's function",
      file: "ackermann.pcf",
      text: "It always ends, yet it outgrows every primitive recursive function. See the depth over time, and then try `ack 4 2` and Stop.",
      settings: { view: "profile" },
    },
    {
      title: "Down to bytecode",
      file: "primality.pcf",
      text: "A tail call needs no stack, so the compiler makes it a loop. Change the strategy to see thunks come and go.",
      settings: { view: "compiler" },
    },
  ],
  Proofs: [
    {
      title: "Programs are proofs",
      file: "proofs.pcf",
      text: "Erase the terms from a typing tree and a natural deduction is left. A pair proves a conjunction, and a function an implication.",
      settings: { view: "trees", judgment: "proof" },
    },
    {
      title: "Finding a proof",
      file: "contraposition.seq",
      text: "Write a sequent with `~`, `&`, `|`, `->` and `|-`. Its proof comes with the program that it is. Turn this one round, and see what changes.",
    },
    {
      title: "Classical logic",
      file: "peirce.seq",
      text: "Peirce's law is true in every valuation, but no program has its type. The Kripke model shows why.",
    },
  ],
  "Other notations": [
    {
      title: "As in Buenos Aires",
      file: "course-buenos-aires.pcf",
      text: "A course's own notation is read as it is printed, and kept in the steps and trees.",
    },
    {
      title: "As in Dowek and Lévy",
      file: "course-dowek-levy.pcf",
      text: "The notation of their book. Under Compiler, the core stage shows it with the sugar gone.",
    },
    {
      title: "As in Rosario",
      file: "course-rosario.pcf",
      text: "Declarations with types. With no term in the file, the last definition is the result.",
    },
  ],
};

export const LESSONS: Lesson[] = Object.values(COURSE).flat();

export function stateOf({ title, file, settings, flags }: Lesson, text: string): State {
  return { ...BLANK, ...ofFile(file), text, ...settings, flags: { ...BLANK.flags, ...flags }, lesson: title };
}

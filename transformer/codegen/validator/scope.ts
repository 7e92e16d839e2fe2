// Collects the declarations inside one generated validator: runtime helpers, constants and check functions.
import type { Model } from "../../schema/model";
import { equivalenceClasses, hasCycle, reachableFrom } from "../../schema/model-graph";

/** The members of `helpers` in runtime/validation/contract.ts. */
type Helper =
  | "Faults"
  | "add"
  | "choose"
  | "expected"
  | "fault"
  | "formats"
  | "isArray"
  | "isFile"
  | "isInteger"
  | "isLonger"
  | "isNumber"
  | "isObject"
  | "isShorter"
  | "keysOf"
  | "maxDepth"
  | "own"
  | "put"
  | "regExp"
  | "setOf"
  | "toDate"
  | (typeof SINCE_VERSION_2)[number];

const SINCE_VERSION_2 = ["isMultiple", "localFormats", "toBigInt", "toDateIn"] as const;

/** Above this many properties, checks take the compact form. */
const MAX_PROPERTIES = 2000;

export class ValidatorScope {
  readonly isLarge: boolean;
  /** Depth is tracked only for recursive types. */
  readonly isRecursive: boolean;
  /** The earliest version of the runtime's contract that has everything this validator uses. */
  version = 1;
  private readonly helpers = new Set<Helper>();
  private readonly names = new Set<string>();
  private readonly constants = new Map<string, string>();
  private readonly functions = new Map<Model | number, { name: string; source: string }>();
  private readonly classes: ReadonlyMap<Model, number>;
  private readonly pending: (() => void)[] = [];
  private readonly titles = new Map<Model, string>();

  /** Either all of `roots` are recursive, or none is. */
  constructor(...roots: Model[]) {
    let properties = 0;
    this.classes = equivalenceClasses(roots);
    for (const model of reachableFrom(roots))
      if (model.kind === "ref") this.titles.set(model.definition.model, model.definition.name);
    for (const model of new Map([...this.classes].map(([each, id]) => [id, each])).values())
      if (model.kind === "object") properties += model.properties.length;
    this.isRecursive = roots.some(hasCycle);
    this.isLarge = properties > MAX_PROPERTIES;
  }

  use(helper: Helper): string {
    if (SINCE_VERSION_2.some((each) => each === helper)) this.version = 2;
    this.helpers.add(helper);
    return helper;
  }

  /** Declares a constant that is evaluated once, at start-up, and returns its name. */
  constant(stem: string, source: string): string {
    const name = this.constants.get(source) ?? this.unique(stem);
    this.constants.set(source, name);
    return name;
  }

  /**
   * Declares the check function for `model` once and returns its name. `fallbackTitle` names an anonymous
   * type.
   */
  function(model: Model, fallbackTitle: string, write: (title: string) => string[]): string {
    const id = this.classes.get(model) ?? model;
    const known = this.functions.get(id);
    if (known) return known.name;
    const title = this.titles.get(model) ?? fallbackTitle;
    const entry = { name: this.unique(`check${title.replace(/\W/g, "_")}`), source: "" };
    this.functions.set(id, entry);
    const head = `function ${entry.name}(${this.isRecursive ? "input, depth" : "input"}) {`;
    // The outermost call writes every body in turn, so that a long chain of types does not fill the stack.
    this.pending.push(() => (entry.source = [head, ...write(title), "}"].join("\n")));
    if (this.pending.length === 1) {
      for (const finish of this.pending) finish();
      this.pending.length = 0;
    }
    return entry.name;
  }

  declarations(): string[] {
    return [
      ...(this.helpers.size > 0 ? [`const { ${[...this.helpers].sort().join(", ")} } = weft;`] : []),
      ...[...this.constants].map(([source, name]) => `const ${name} = ${source};`),
      ...[...this.functions.values()].map(({ source }) => source),
    ];
  }

  private unique(stem: string): string {
    let name = stem;
    for (let count = 2; this.names.has(name); count++) name = `${stem}${count}`;
    this.names.add(name);
    return name;
  }
}

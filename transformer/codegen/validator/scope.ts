// Collects the declarations inside one generated validator: runtime helpers, constants and check functions.
import { partsOf, type Model } from "../../schema/model";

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

export class ValidatorScope {
  /** Depth is tracked only for recursive types. */
  readonly isRecursive: boolean;
  /** The earliest version of the runtime's contract that has everything this validator uses. */
  version = 1;
  private readonly helpers = new Set<Helper>();
  private readonly names = new Set<string>();
  private readonly constants = new Map<string, string>();
  private readonly functions = new Map<Model, { name: string; source: string }>();
  private readonly titles = new Map<Model, string>();

  constructor(root: Model) {
    const open = new Set<Model>();
    const done = new Set<Model>();
    const hasCycle = (model: Model): boolean => {
      if (model.kind === "ref") this.titles.set(model.definition.model, model.definition.name);
      if (open.has(model) || done.has(model)) return open.has(model);
      open.add(model);
      const found = partsOf(model).map(hasCycle).includes(true);
      open.delete(model);
      done.add(model);
      return found;
    };
    this.isRecursive = hasCycle(root);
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
    const known = this.functions.get(model);
    if (known) return known.name;
    const title = this.titles.get(model) ?? fallbackTitle;
    const entry = { name: this.unique(`check${title.replace(/\W/g, "_")}`), source: "" };
    this.functions.set(model, entry);
    const head = `function ${entry.name}(${this.isRecursive ? "input, depth" : "input"}) {`;
    entry.source = [head, ...write(title), "}"].join("\n");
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

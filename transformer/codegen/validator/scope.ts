// The inside of one emitted validator: the helpers that it takes, and what it declares.
import { partsOf, type Model } from "../../schema/model";

/** The members of `helpers` in runtime/typed/contract.ts. */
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
  | "toDate";

export class ValidatorScope {
  /** Only a recursive type counts how deep it is. */
  readonly isRecursive: boolean;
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
    this.helpers.add(helper);
    return helper;
  }

  /** The name of a constant that is made once, at start-up. */
  constant(stem: string, source: string): string {
    const name = this.constants.get(source) ?? this.unique(stem);
    this.constants.set(source, name);
    return name;
  }

  /** The name of the function that checks `model`. `place` names it where the type has no name. */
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

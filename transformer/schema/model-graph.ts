// Walks and compares whole models. Nothing here recurses, since a chain of named types can be thousands long.
import { defaultOf, partsOf, resolve, type Model } from "./model";

/** Returns every model that `roots` lead to, including themselves. */
export function reachableFrom(roots: readonly Model[]): Set<Model> {
  const models = new Set(roots);
  for (const model of models) for (const part of partsOf(model)) models.add(part);
  return models;
}

/** Removes the models that nothing refers to, until none are left or only cycles hold the rest. */
export function hasCycle(root: Model): boolean {
  const models = reachableFrom([root]);
  const uses = new Map<Model, number>();
  for (const model of models) for (const part of partsOf(model)) uses.set(part, (uses.get(part) ?? 0) + 1);
  const removed = uses.has(root) ? [] : [root];
  for (const model of removed) {
    for (const part of partsOf(model)) {
      uses.set(part, uses.get(part)! - 1);
      if (uses.get(part) === 0) removed.push(part);
    }
  }
  return removed.length < models.size;
}

/**
 * Numbers the models that `roots` lead to, other than references. Two get the same number only if they accept the
 * same values and fill in the same defaults. Groups of look-alikes are split by their parts until none splits.
 */
export function equivalenceClasses(roots: readonly Model[]): Map<Model, number> {
  const all = [...reachableFrom(roots)];
  const names = new Map(
    all.flatMap((model) => (model.kind === "ref" ? [[resolve(model), model.definition.name]] : [])),
  );
  const models = all.filter(({ kind }) => kind !== "ref");
  const parts = new Map(models.map((model) => [model, partsOf(model).map(resolve)]));
  const numberBy = (keyOf: (model: Model) => string): [Map<Model, number>, number] => {
    const numbers = new Map<string, number>();
    const entries = models.map((model): [Model, number] => {
      const key = keyOf(model);
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      return [model, numbers.get(key)!];
    });
    return [new Map(entries), numbers.size];
  };
  let [classes, count] = numberBy((model) => `${names.get(model) ?? ""} ${labelOf(model)}`);
  for (let before = 0; count > before;) {
    before = count;
    const known = classes;
    [classes, count] = numberBy((model) =>
      [model, ...parts.get(model)!].map((each) => known.get(each)).join(),
    );
  }
  return classes;
}

/** Everything about a model but its parts and its documentation. */
function labelOf(model: Model): string {
  return JSON.stringify({ ...model, annotations: undefined, ...placeholdersFor(model) });
}

/** The fields that `partsOf` reads, without the parts. A property keeps its default, which changes the result. */
function placeholdersFor(model: Model): object | undefined {
  if (model.kind === "union") return { members: model.members.length };
  if (model.kind === "array") return { leading: model.leading.length, rest: model.rest !== undefined };
  if (model.kind !== "object") return undefined;
  return {
    properties: model.properties.map((each) => ({ ...each, model: { default: defaultOf(each) } })),
    indexes: model.indexes.map((each) => ({ ...each, model: undefined })),
  };
}

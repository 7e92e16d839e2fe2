// Generates operationIds from methods and paths.
import { createHash } from "node:crypto";
import type { Operation } from "./document.js";

export interface LocatedOperation {
  readonly method: string;
  readonly template: string;
  readonly operation: Operation;
}

/** `GET /pets/{id}/photos` gives `getPetsByIdPhotos`. */
function plainId({ method, template }: LocatedOperation): string {
  const path = template.replace(/%[0-9A-F]{2}/g, " ").replaceAll("{", " by ");
  const [first = "", ...rest] =
    `${method.toLowerCase()} ${template === "/" ? "root" : path}`.match(/[A-Za-z0-9]+/g) ?? [];
  return first + rest.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}

/**
 * Gives an id to each operation that has none. Where two would share an id, each generated one gains a hash of its
 * method and path. A counter would make the ids depend on the order of the routes.
 */
export function addOperationIds(operations: readonly LocatedOperation[]): void {
  const counts = new Map<string, number>();
  for (const each of operations) {
    const id = each.operation.operationId ?? plainId(each);
    counts.set(id, (counts.get(id) ?? 0) + 1);
  }
  for (const each of operations) {
    if (each.operation.operationId !== undefined) continue;
    const id = plainId(each);
    const hash = createHash("sha256").update(`${each.method} ${each.template}`).digest("hex").slice(0, 8);
    each.operation.operationId = counts.get(id) === 1 ? id : `${id}_${hash}`;
  }
}

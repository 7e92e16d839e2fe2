// Stops the first release from taking this copy's rejections and replies for data.
// It cannot be changed and knows no brand, but it reads `then` and calls `toJSON`, and the stack shows who did.
import { shared, twoCopies } from "./copies.js";

const servers = shared("servers", { exist: false });

/** Says that a copy with brands runs filters. It reads `then` too, and must not pay for a stack trace each time. */
export function noteServer(): void {
  servers.exist = true;
}

function refuseCaller(callers: RegExp, what: string): void {
  if (!callers.test(String(new Error().stack))) return;
  throw twoCopies(`An earlier weft-http was given ${what} of a later one, and would take it for data.`);
}

/** For `toJSON`, where no copy with brands is making a reply. */
export function refuseUnbrandedReply(): void {
  refuseCaller(/at JSON\.stringify .*\n *at (?:\S+\.)?toJson\d* .*\n *at (?:\S+\.)?toReply\d* /, "a value");
}

/** The first release asks whether each result of a handler or a check is a promise, before it accepts it. */
export function guardRejections(prototype: object): void {
  Object.defineProperty(prototype, "then", {
    configurable: true,
    get(): undefined {
      if (servers.exist) Reflect.deleteProperty(prototype, "then");
      else
        refuseCaller(
          /at (?:\S+\.)?isThenable\d* .*\n *at (?:\S+\.)?(?:extract|whenReady)\d* /,
          "a rejection",
        );
      return undefined;
    },
  });
}

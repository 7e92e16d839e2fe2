// The ways in which a function of the user's can fail.
import { inspect } from "node:util";
import { HttpError } from "weft-http";

export const throwing = (thrown) => () => {
  throw thrown;
};

export const blow = throwing(new Error("Broken."));

/** `target`, with a getter that throws for each of `keys`. */
export function mined(target, ...keys) {
  for (const key of keys) Object.defineProperty(target, key, { get: blow, enumerable: true });
  return target;
}

function revoked() {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

/** What may be thrown. */
export const THROWN = {
  "an Error": new Error("Secret."),
  undefined: undefined,
  null: null,
  "a symbol": Symbol("Secret."),
  "an object with no prototype": Object.create(null),
  "an object whose toString throws": { toString: blow, [Symbol.toPrimitive]: blow, [inspect.custom]: blow },
  "an object whose getters throw": mined({}, "code", "name", "message", "constructor", Symbol.toStringTag),
  "an Error whose getters throw": mined(new Error(), "stack", "code", "name", "message", "constructor"),
  "a revoked proxy": revoked(),
  "an HttpError that lost its status": Object.assign(new HttpError(400), { status: undefined }),
  "an HttpError whose detail is no text": Object.assign(new HttpError(400), { detail: 1n }),
};

/** Each is a name, a function that fails, and what it fails with. */
export const THROWS = Object.entries(THROWN).map(([name, thrown]) => [
  `throws ${name}`,
  throwing(thrown),
  thrown,
]);

const broken = new Error("A broken thenable.");
const throwBroken = throwing(broken);

function rejectThenResolve(resolve, reject) {
  setImmediate(() => {
    reject(broken);
    resolve();
  });
}

export const REJECTS = [
  ...Object.entries(THROWN).map(([name, thrown]) => [
    `rejects with ${name}`,
    () => Promise.reject(thrown),
    thrown,
  ]),
  ["gives a thenable that calls back twice", () => ({ then: rejectThenResolve }), broken],
  ["gives a thenable that throws", () => ({ then: throwBroken }), broken],
  [
    "gives a getter of then that throws",
    () => Object.defineProperty({}, "then", { get: throwBroken }),
    broken,
  ],
];

export const WAYS = [...THROWS, ...REJECTS];

export const never = () => new Promise(() => {});

function cycle() {
  const value = {};
  return Object.assign(value, { value });
}

/** Newer versions of V8 serialise plain data of any depth, so this recurses in code of its own. */
function bottomless() {
  return { toJSON: () => [bottomless().toJSON()] };
}

export const UNSERIALISABLE = {
  "a cycle": cycle(),
  "a bigint": { id: 1n },
  "a toJSON that throws": { toJSON: blow },
  "a getter that throws": mined({}, "id"),
  "an instance whose tag throws": mined(new Map(), Symbol.toStringTag),
  "a toJSON that overflows the stack": bottomless(),
  "a symbol": Symbol("Secret."),
  "a function": blow,
};

// Runs in an installed project. Hands the values of the copy `lib` to the copy `app`, and prints what came of each.
// A copy is `{ core, sse, openapi, decorators() }`, so that only the cases that need the decorators load them.

/** What the plugin emits for `schema<{ n: number }>()` and `schema<number>()`. */
function objectType({ expected, isNumber }) {
  const schema = { type: "object", properties: { n: { type: "number" } }, required: ["n"] };
  return { version: 1, schema, check: ({ n }) => (isNumber(n) ? { n } : expected("a number", n)) };
}
function numberType({ expected, isNumber }) {
  return {
    version: 1,
    schema: { type: "number" },
    check: (n) => (isNumber(n) ? n : expected("a number", n)),
  };
}
function listType({ add, fault }) {
  const check = (list) => list.reduce((faults, _, at) => add(faults, at, fault("wrong")), undefined);
  return { version: 1, schema: { type: "array" }, check };
}

/** A class with one route, decorated by the calls that compiled decorators make. */
function decorated(routing, guarding, guard, target) {
  const initializers = [];
  class Secrets {
    constructor() {
      for (const initialize of initializers) initialize.call(this);
    }
    read() {
      return "secret";
    }
  }
  const addInitializer = (initializer) => initializers.push(initializer);
  const method = { kind: "method", name: "read", access: { get: (self) => self.read }, addInitializer };
  routing.Get("/", () => ({ version: 1, path: [], parameters: [] }))(Secrets.prototype.read, method);
  if (target === "class") guarding.Guard(guard)(Secrets, { kind: "class", name: "Secrets" });
  else guarding.Guard(guard)(Secrets.prototype.read, method);
  return new Secrets();
}

function casesOf(app, lib) {
  const { any, auth, body, ext, header, path, query, reply, route, routes, service, wrap } = app.core;
  const other = lib.core;
  const no = () => other.reject(403, "No.");
  const secret = (guard) => guard.map(() => "secret");
  const answer = (handler) => any().map(handler);
  const raise = (error) => answer(() => Promise.reject(error));
  const missing = header("x-missing");
  const post = (json) => ({ method: "POST", body: json, headers: { "content-type": "application/json" } });

  /** The status; then the body of a success, or "two copies" where an error said so. */
  async function ask(filter, { url = "/", limits, show, ...init } = {}) {
    const errors = [];
    const { fetch } = service(filter, { limits, onError: (error) => errors.push(error) });
    const headers = { authorization: "Bearer token", "x-n": "7", ...init.headers };
    const response = await fetch(new Request(`http://localhost${url}`, { ...init, headers }));
    const text = await response.text();
    if (show) return `${response.status} ${show(response.headers, text)}`;
    if (errors.some(isTwoCopies)) return `${response.status} two copies`;
    return response.ok ? `${response.status} ${text}` : String(response.status);
  }

  return {
    "classes differ": () => app.core.Rejection !== other.Rejection,
    "auth.bearer": () => ask(secret(auth.bearer(no))),
    "async auth.bearer": () => ask(secret(auth.bearer(async () => no()))),
    "auth.basic": () => ask(secret(auth.basic(no)), { headers: { authorization: "Basic YTpi" } }),
    andThen: () => ask(secret(any().andThen(no))),
    "path parser": () => ask(secret(path.param(no)), { url: "/a" }),
    "header parser": () => ask(secret(header("x-n", no))),
    "schema output": () => {
      const schema = { "~standard": { version: 1, vendor: "test", validate: () => ({ value: no() }) } };
      return ask(secret(query(schema)));
    },
    orElse: () => ask(secret(missing.orElse(no))),
    recover: () => ask(missing.recover(async () => no())),
    "wrap.around": () => ask(secret(any().with(wrap.around(no)))),
    "next alternative": () => ask(answer(no).or(answer(() => "next"))),
    "rejection's header": () =>
      ask(
        answer(() => no().withHeader("retry-after", 3)),
        { show: (headers) => headers.get("retry-after") },
      ),
    "thrown rejection": () => ask(raise(no())),
    "thrown HttpError": () => ask(raise(new other.HttpError(409))),
    "thrown subclass": () => ask(raise(new (class extends other.HttpError {})(409))),
    "custom HttpError": () => ask(answer(() => other.reject.custom(new app.core.HttpError(409)))),
    reply: () => ask(answer(() => other.reply.text("made", { status: 201 }))),
    "reply from a wrapper": () =>
      ask(any().with(wrap.around(() => other.reply.text("made", { status: 201 })))),
    events: async () => {
      async function* events() {
        yield { data: "a" };
      }
      return (await ask(answer(() => lib.sse.sse(events())))).replaceAll(/\s/g, "");
    },
    "rejection in JSON": () => ask(answer(() => ({ list: [no()] }))),
    "reply in reply.json": () => ask(answer(() => reply.json({ inner: other.reply() }))),
    "filter as an answer": () => ask(answer(() => other.any())),
    instanceof: () => {
      const values = [no(), other.reply(), new other.HttpError(409), {}, new Error(), null];
      const { Rejection, Reply, HttpError } = app.core;
      const types = [Rejection, Reply, HttpError, class extends HttpError {}];
      return types.map((type) => values.map((value) => Number(value instanceof type)).join("")).join(" ");
    },
    "JSON that poses": async () => {
      const fake = JSON.stringify({
        status: 403,
        detail: "No.",
        reason: {},
        fields: [],
        "weft-http.kind": "Reply",
      });
      const asPrototype = body.json(app.core.schema(anyType)).map((json) => Object.create(json));
      const echoed = await ask(body.json(app.core.schema(anyType)), post(fake));
      return `${echoed === `200 ${fake}`} ${await ask(asPrototype, post(fake))}`;
    },
    "a user's own HttpError": () => {
      class HttpError extends Error {
        name = "HttpError";
        status = 409;
        detail = "private";
      }
      return ask(raise(new HttpError()));
    },
    int: () => ask(path.param(other.int), { url: "/7" }),
    "parsers in OpenAPI": () => {
      const api = app.core.get().and(path.param(other.int, "a")).and(header("b", other.uuid)).and(path.end());
      const { paths } = app.openapi.openapi(secret(api), { title: "A", version: "1" });
      return paths["/{a}"].get.parameters.map(({ schema }) => schema.format ?? schema.type).join(" ");
    },
    "schema for JSON": () => ask(body.json(other.schema(objectType)), post('{"n":1,"m":2}')),
    "schema for a query": () => ask(query(other.schema(objectType)), { url: "/?n=1" }),
    "schema for a header": () => ask(header("x-n", other.schema(numberType))),
    "schema's limits": () =>
      ask(body.json(other.schema(listType)), {
        ...post(JSON.stringify(Array(500).fill(0))),
        limits: { validationErrors: 300 },
        show: (_, text) => JSON.parse(text).errors.length === 300,
      }),
    "ext key": () => {
      const key = other.ext.key("user");
      const attach = wrap.around((request, next) => (key.set(request, "Ada"), next()));
      return ask(ext.get(key).with(attach));
    },
    and: () => any().and(other.any()),
    service: () => service(other.any()),
    route: () => route(other.any(), () => "secret"),
    "route hole": () => route.part(other.any()),
    routes: () => routes(other.any()),
    wrapper: () => any().with(other.cors()),
    "around wrapper": () => any().with(other.wrap.around(no)),
    "own decorators": () => ask(routes(decorated(app.decorators(), app.decorators(), missing))),
    router: () => routes(decorated(lib.decorators(), lib.decorators(), other.any())),
    "@Guard on a method": () =>
      ask(routes(decorated(app.decorators(), lib.decorators(), other.header("x-missing")))),
    "@Guard on a class": () =>
      ask(routes(decorated(app.decorators(), lib.decorators(), other.header("x-missing"), "class"))),
  };
}

function anyType() {
  return { version: 1, schema: {}, check: (value) => value };
}

const isTwoCopies = (error) => /two copies of weft-http are loaded/.test(error?.message);

export async function probe(app, lib) {
  const results = {};
  for (const [name, run] of Object.entries(casesOf(app, lib))) {
    try {
      results[name] = String(await run());
    } catch (error) {
      results[name] = isTwoCopies(error) ? "two copies" : error.message;
    }
  }
  console.log(JSON.stringify(results));
}

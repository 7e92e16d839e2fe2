// Runs one test over HTTP/1, HTTP/2 and a fetch handler.
import { service } from "weft-http";
import { withServer } from "./http.mjs";
import { withHttp2 } from "./transport.mjs";

/** Each takes `(filter, use, options)`. `use` gets `errors` and `send(path, { method, headers, body })`. */
export const TRANSPORTS = {
  "HTTP/1": withServer,
  "HTTP/2": (filter, use, options) =>
    withHttp2(
      filter,
      ({ ask, errors }) => {
        const send = (path, { method = "GET", headers, body } = {}) =>
          ask({ ":path": path, ":method": method, ...headers }, body);
        return use({ send, errors });
      },
      options,
    ),
  fetch(filter, use, options) {
    const errors = [];
    const { fetch } = service(filter, { onError: (error) => errors.push(error), ...options });
    async function send(path, init) {
      const response = await fetch(new Request(`http://localhost${path}`, init));
      const headers = Object.fromEntries(response.headers);
      return { status: response.status, headers, text: await response.text() };
    }
    return use({ send, errors });
  },
};

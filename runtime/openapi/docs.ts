// Serves the OpenAPI document and Swagger UI. Every file comes from this server.
import { dirname, join } from "node:path";
import { and, or } from "../combinators/compose.js";
import type { Filter } from "../combinators/filter.js";
import { withPeer } from "../usage/optional-peer.js";
import type { Reply } from "../reply/reply.js";
import type { Values } from "../values/values.js";
import { get } from "../filters/method.js";
import { path } from "../filters/path.js";
import { file } from "../fs/index.js";
import { reply } from "../reply/builders.js";
import type { OpenApiInfo } from "./document.js";
import { openapi } from "./openapi.js";

const ASSETS = ["swagger-ui.css", "swagger-ui-bundle.js", "favicon-32x32.png"];

/** By default, Swagger UI would send the document's URL to an online validator. */
const INIT_SCRIPT = `SwaggerUIBundle({
  url: new URL("../openapi.json", document.currentScript.src).href,
  dom_id: "#docs",
  deepLinking: true,
  validatorUrl: null,
});
`;

/**
 * Descriptions may contain HTML, and the user chooses the Swagger UI version that sanitises it, so restrict
 * scripts.
 */
const CONTENT_SECURITY_POLICY = "script-src 'self'; object-src 'none'; base-uri 'none'";

/** The links are relative, so that the page works under any prefix. */
function page(title: string, base: string): Reply {
  const html = `<!doctype html>
<html lang="en">
  <meta charset="utf-8" />
  <meta name="viewport" content="width=device-width, initial-scale=1" />
  <title>${title.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</title>
  <link rel="icon" href="${base}favicon-32x32.png" />
  <link rel="stylesheet" href="${base}swagger-ui.css" />
  <div id="docs"></div>
  <script src="${base}swagger-ui-bundle.js"></script>
  <script src="${base}start.js"></script>
</html>
`;
  return reply.html(html, { headers: { "content-security-policy": CONTENT_SECURITY_POLICY } });
}

/**
 * Serves the OpenAPI document of `filter` at `/openapi.json`, and Swagger UI at `/docs`. It does not serve
 * `filter` itself. Needs the package `swagger-ui-dist`. The page loads nothing from other hosts, and allows no
 * inline script.
 *
 * @example serve(api | docs(api, { title: "Todos", version: "1.0.0" }))
 */
export function docs(filter: Filter<Values>, info: OpenApiInfo): Filter<[Reply]> {
  const folder = withPeer("swagger-ui-dist", "docs()", (load) =>
    dirname(load.resolve("swagger-ui-dist/package.json")),
  );
  const document = reply.json(openapi(filter, info));
  const start = reply.text(INIT_SCRIPT, { headers: { "content-type": "text/javascript; charset=utf-8" } });
  const at = (...segments: string[]): Filter<[]> =>
    and(get(), ...segments.map((each) => path(each)), path.end());
  const routes: Filter<[Reply]> = or(
    at("openapi.json").map(() => document),
    and(at("docs"), path.full()).map((full) => page(info.title, full.endsWith("/") ? "" : "docs/")),
    at("docs", "start.js").map(() => start),
    ...ASSETS.map((name) => and(at("docs", name), file(join(folder, name)))),
  );
  return routes.doc({ hidden: true });
}

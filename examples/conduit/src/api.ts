import { cors, requestId, route, secureHeaders } from "weft-http";
import { docs } from "weft-http/openapi";
import { articles } from "./articles.js";
import { comments } from "./comments.js";
import { databaseErrors, errorFormat } from "./errors.js";
import { profiles } from "./profiles.js";
import { users } from "./users.js";

const routes = (route`/api/..` & (users | profiles | articles | comments))
  .with(databaseErrors)
  .with(cors({ expose: ["retry-after", "x-request-id"] }))
  .with(errorFormat);

export const api = (routes | docs(routes, { title: "Conduit", version: "1.0.0" }))
  .with(secureHeaders())
  .with(requestId());

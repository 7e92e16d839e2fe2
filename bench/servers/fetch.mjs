// weft-http, with `service().fetch` on the server of Bun or Deno.
import { service } from "weft-http";
import { apps } from "../dist/apps.js";
import { serveFetch } from "./data.mjs";

serveFetch(service(apps[process.argv[2]]()).fetch);

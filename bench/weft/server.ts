// weft-http, with `serve`.
import { serve } from "weft-http";
import { ready } from "../servers/data.mjs";
import { apps } from "./apps.js";

ready((await serve(apps[process.argv[2]](), { port: 0 })).port);

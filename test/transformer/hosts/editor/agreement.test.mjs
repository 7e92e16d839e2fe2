import { test } from "uvu";
import { agreementCases } from "./agreement-cases.mjs";
import { Editor } from "./server.mjs";

agreementCases(test, Editor, "ts5");

test.run();

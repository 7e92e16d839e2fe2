import { test } from "uvu";
import { agreementCases } from "../editor/agreement-cases.mjs";
import { LspEditor } from "./client.mjs";

agreementCases(test, LspEditor, "ts7");

test.run();

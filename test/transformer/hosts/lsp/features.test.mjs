import { test } from "uvu";
import * as assert from "uvu/assert";
import { featureCases } from "../editor/feature-cases.mjs";
import { API, sampleProject } from "../editor/sample.mjs";
import { TYPING_FILES, typingCases } from "../editor/typing-cases.mjs";
import { LspEditor } from "./client.mjs";

const FILE = "src/api.ts";
const project = sampleProject(TYPING_FILES, { backend: "ts7" });
const editor = new LspEditor(project, { useAliasesForRenames: true });

test.before.each(() => editor.set(FILE, API));
test.after(() => editor.close());

featureCases(test, editor);
typingCases(test, editor);

test("logs no failure", () => assert.equal(editor.failures(), []));

test.run();

// Independent checks of a document, and of answers against it.
import assert from "node:assert/strict";
import { Validator } from "@seriousme/openapi-schema-validator";
import addFormats from "ajv-formats";
import Ajv from "ajv/dist/2020.js";

export async function assertValid(document) {
  const validator = new Validator();
  const { valid, errors } = await validator.validate(structuredClone(document));
  assert.ok(valid, JSON.stringify(errors, null, 1));
  // The OpenAPI schema does not look inside Schema Objects.
  const ajv = new Ajv({ strict: false });
  const inline = Object.values(document.paths)
    .flatMap((item) => Object.values(item))
    .flatMap(({ requestBody, responses = {} }) => [requestBody, ...Object.values(responses)])
    .flatMap((each) => Object.entries(each?.content ?? {}))
    .map(([media, { schema }]) => [media, schema]);
  for (const [name, schema] of [...Object.entries(document.components.schemas), ...inline]) {
    assert.ok(ajv.validateSchema(schema), `${name}: ${ajv.errorsText()}`);
  }
}

/**
 * Gives a check that an answer's status, media type and body are among those of its operation. As in OpenAPI, only
 * the most specific status and media type apply.
 */
export function conformance(document) {
  const ajv = addFormats(
    new Ajv({ strict: false, allErrors: true, validateSchema: false, inlineRefs: false }),
  );
  ajv.addSchema({ components: document.components }, "document");
  const validators = new Map();
  function validatorOf(schema) {
    const text = JSON.stringify(schema).replaceAll('"$ref":"#', '"$ref":"document#');
    if (!validators.has(text)) validators.set(text, ajv.compile(JSON.parse(text)));
    return validators.get(text);
  }
  return ({ method, path, status, type, text }) => {
    const where = `${method} ${path} ${status}`;
    const { responses } = document.paths[path][method.toLowerCase()];
    const described = responses[status] ?? responses[`${Math.floor(status / 100)}XX`] ?? responses.default;
    assert.ok(described, `${where} is not in the document`);
    if (!type || [204, 205, 304].includes(status)) {
      // OpenAPI cannot say that a body is optional, which it is under `default` and beside `*/*`.
      const isOptional = described === responses.default || described.content?.["*/*"];
      return assert.ok(text === "" && (isOptional || !described.content), `${where} has no content`);
    }
    const media = type.split(";")[0].toLowerCase();
    const content = described.content?.[media] ?? described.content?.["*/*"];
    assert.ok(content, `${where} has no ${media}`);
    const validate = validatorOf(content.schema);
    assert.ok(
      validate(media.endsWith("json") ? JSON.parse(text) : text),
      `${where}: ${text}: ${ajv.errorsText(validate.errors)}`,
    );
  };
}

/** An operation's responses in short, such as "200 text/plain, 404!". A `!` stands for the default error format. */
export function summarize({ responses }) {
  return Object.entries(responses)
    .map(([status, { content }]) => [status, ...Object.keys(content ?? {})].join(" "))
    .join(", ")
    .replaceAll(" application/problem+json", "!")
    .replaceAll("application/", "");
}

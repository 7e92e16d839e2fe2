// Validates request input against a schema, either user-supplied or generated from a type.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { maxIssueText, validateWithin } from "./bounds.js";
import { brokenRuleOf } from "./faults.js";
import { fromEmitted } from "./generated.js";
import { forLibraryFields } from "./library-fields.js";
import { isThenable, whenReady } from "../async/thenable.js";
import type { Limits } from "../request/limits.js";
import { usageError, pluginMissing } from "../usage/usage-error.js";
import { isSchema, textFormsOf, type Schema } from "../values/schema.js";
import { Rejection, type ValidationError } from "../errors/rejection.js";

/** `value` is the user's schema, or the function that the plugin passes in place of a type argument. */
export function checkSchema(where: string, value: unknown): Schema {
  if (value === undefined) {
    throw pluginMissing(`${where}<T>()`, "pass a Standard Schema, such as one from zod or valibot");
  }
  const schema = isSchema(value) ? value : fromEmitted(where, value);
  if (!schema) throw usageError(where, "a Standard Schema, such as one from zod or valibot", value);
  return schema;
}

/** Like `checkSchema`, for text fields: a generated schema first converts them to the declared types. */
export function checkFieldsSchema(where: string, value: unknown): Schema {
  const schema = checkSchema(where, value);
  return textFormsOf(schema, where)?.fields(where) ?? forLibraryFields(schema);
}

/**
 * Returns the schema's output, or a 400 rejection that lists the errors; a promise of either for an async schema.
 * `subject` names the input, as in "The body". `absent` means that the client sent none.
 */
export function validate(
  schema: Schema,
  input: unknown,
  subject: string,
  absent: boolean,
  limits: Limits,
): unknown {
  const result = validateWithin(limits, schema, input);
  if (!isThenable(result)) return verdictOn(result, subject, absent, limits);
  return whenReady(result, (ready) => verdictOn(ready, subject, absent, limits));
}

function verdictOn(
  result: StandardSchemaV1.Result<unknown>,
  subject: string,
  absent: boolean,
  limits: Limits,
): unknown {
  if (!result.issues) return result.value;
  const count = result.issues.length;
  const errors = firstErrors(result.issues, limits.validationErrors);
  const cut = count > errors.length ? ` The first ${errors.length} of ${count} errors are listed.` : "";
  return new Rejection(400, { detail: `${subject} is not valid.${cut}`, errors, absent });
}

/** Truncates the error list, so that a small malicious body cannot produce a huge error reply. */
function firstErrors(issues: readonly StandardSchemaV1.Issue[], most: number): ValidationError[] {
  const errors: ValidationError[] = [];
  let room = maxIssueText(most);
  for (const issue of issues) {
    if (errors.length === most || room < 0) break;
    const error = toValidationError(issue);
    errors.push(error);
    room -= error.pointer.length + error.detail.length;
  }
  return errors;
}

function toValidationError(issue: StandardSchemaV1.Issue): ValidationError {
  const path: (string | number)[] = [];
  let pointer = "";
  for (const segment of issue.path ?? []) {
    const key = typeof segment === "object" ? segment.key : segment;
    path.push(typeof key === "number" ? key : String(key));
    pointer += `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`;
  }
  const rule = brokenRuleOf(issue);
  // These are not enumerable, so that replies and logs hold only the pointer and the detail.
  return Object.defineProperties(
    { pointer, detail: issue.message },
    {
      path: { value: path },
      keyword: { value: rule?.keyword },
      limit: { value: rule?.limit },
      value: { value: rule?.value },
    },
  );
}

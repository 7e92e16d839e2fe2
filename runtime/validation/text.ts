// Converts one piece of text to the scalar that a type declares.
import { parseDecimal } from "../values/decimal.js";
import type { Shape } from "./shape.js";

/** Returns `undefined` for text that is not a boolean. */
export type ParseBoolean = (text: string) => boolean | undefined;

const CHECKBOX_ON = /^(?:true|on|1|yes|y|checked)$/i;
const CHECKBOX_OFF = /^(?:false|off|0|no|n)$/i;

/** For a path, a header or a cookie, where accepting more spellings would change which route matches. */
export const parseBoolean: ParseBoolean = (text) =>
  text === "true" || text === "on" ? true : text === "false" ? false : undefined;

export const parseCheckbox: ParseBoolean = (text) =>
  CHECKBOX_ON.test(text) ? true : CHECKBOX_OFF.test(text) ? false : undefined;

/** Whether these are the values of a ticked checkbox and of the hidden field that stands in when it is not ticked. */
export function isCheckboxPair(values: readonly unknown[]): boolean {
  if (values.length !== 2) return false;
  const states = values.map((text) =>
    typeof text === "string" ? text !== "" && parseCheckbox(text) : undefined,
  );
  return states.includes(true) && states.includes(false);
}

/**
 * Text that does not convert is returned unchanged, for the validator to reject. Blank text that the type does not
 * accept is no value: `null` if that is allowed and a value is required, and otherwise `undefined`.
 */
export function toScalar(shape: Shape, text: string, isRequired: boolean, toBoolean: ParseBoolean): unknown {
  const { types } = shape;
  if (shape.isUnknown || shape.literals.has(text)) return text;
  if (text === "") return shape.takesText(text) ? text : isRequired && types.has("null") ? null : undefined;
  let value: unknown;
  if (types.has("number") || types.has("integer")) value = parseDecimal(text);
  if (types.has("boolean")) value ??= toBoolean(text);
  if (text === "null" && types.has("null")) value = null;
  return value === undefined || (shape.texts.length > 0 && shape.takesText(text)) ? text : value;
}

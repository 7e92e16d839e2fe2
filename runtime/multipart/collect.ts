// Collects a whole multipart body into one object, for validation.
import { File } from "node:buffer";
import { HttpError, reject, type Rejection } from "../errors/rejection.js";
import type { Part } from "./parts.js";

type FormValue = string | File;

/** A name that was sent more than once has an array. */
export type FormValues = Record<string, FormValue | FormValue[]>;

/** Buffers every part. Returns a rejection if the body is malformed or exceeds a limit. */
export async function collectForm(parts: AsyncIterable<Part>): Promise<FormValues | Rejection> {
  const form = new Map<string, FormValues[string]>();
  try {
    for await (const part of parts) {
      const value = await valueOf(part);
      if (value === undefined) continue;
      const earlier = form.get(part.name);
      if (Array.isArray(earlier)) earlier.push(value);
      else form.set(part.name, earlier === undefined ? value : [earlier, value]);
    }
  } catch (error) {
    if (error instanceof HttpError) return reject(error.status, error.detail);
    throw error;
  }
  // `fromEntries` defines properties instead of assigning them, so `__proto__` is an ordinary name.
  return Object.fromEntries(form);
}

/** Returns `undefined` for the empty part that a browser sends when no file was chosen. */
async function valueOf(part: Part): Promise<FormValue | undefined> {
  if (part.kind === "field") return part.value;
  const bytes = await part.bytes();
  if (part.filename === "" && bytes.length === 0) return undefined;
  return new File([bytes], part.filename, { type: part.mediaType });
}

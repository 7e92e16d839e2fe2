// Combines the copies that two members of a union made of one input.
import { put } from "./contract.js";

type Parts = Record<string, unknown>;

/** The result of `merge` where the copies disagree, as when one member makes a date of what the other leaves as text. */
export const CONFLICT = Symbol("conflict");

/** Dates and files are single values. */
function isContainer(value: unknown): value is Parts {
  if (typeof value !== "object" || value === null) return false;
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}

/** Many clients send the fields of the other members as null or blank. */
export function isFilled(value: unknown): boolean {
  return value !== undefined && value !== null && value !== "";
}

/** Whether `copy` holds a filled field of `input` that `other` lacks, at any depth. */
export function keepsMore(input: unknown, copy: unknown, other: unknown): boolean {
  if (copy === other || !isContainer(copy) || !isContainer(other) || !input) return false;
  return Object.keys(copy).some((key) => {
    const sent = Object.hasOwn(input, key) ? (input as Parts)[key] : undefined;
    return Object.hasOwn(other, key) ? keepsMore(sent, copy[key], other[key]) : isFilled(sent);
  });
}

/** Returns a value with the fields of both, or `CONFLICT`. Changes neither. */
export function merge(first: unknown, second: unknown): unknown {
  if (first === second) return first;
  if (first instanceof Date && second instanceof Date) return +first === +second ? first : CONFLICT;
  if (!isContainer(first) || !isContainer(second)) return CONFLICT;
  const merged = (Array.isArray(first) ? first.slice() : { ...first }) as Parts;
  for (const key of Object.keys(second)) {
    const value = Object.hasOwn(first, key) ? merge(first[key], second[key]) : second[key];
    if (value === CONFLICT) return CONFLICT;
    put(merged, key, value);
  }
  return merged;
}

// The functions that the serializers of a file share. They are emitted with the file, so that the runtime of a
// program without serializers does not carry them.
//
// A writer takes `(value, key, earlier)` and returns JSON text, or `undefined` for a value that JSON leaves out.
// `earlier` lists the results of the request's earlier handlers. See runtime/reply/serializer.ts.
import type { GeneratedFunction } from "../generated-functions";

export const WRITERS: GeneratedFunction = {
  stem: "weftWriters",
  parameter: "helpers",
  body: String.raw`const { Array, JSON, Object, RegExp, TypeError } = helpers.globals;
const { isArray } = Array;
const { hasOwn, keys } = Object;
const ESCAPED = /["\\\u0000-\u001f\ud800-\udfff]/;
function isClean(text) {
if (text.length > 24) return !ESCAPED.test(text);
for (let at = 0; at < text.length; at++) {
const code = text.charCodeAt(at);
if (code < 32 || code === 34 || code === 92 || code >= 0xd800) return false;
}
return true;
}
function scalar(value) {
if (typeof value === "string") return isClean(value) ? '"' + value + '"' : JSON.stringify(value);
if (typeof value === "number") return value - value === 0 ? "" + value : "null";
if (typeof value === "bigint") return '"' + value + '"';
return typeof value === "boolean" || value === null ? "" + value : void 0;
}
const stringifyRows = helpers.hasFastStringify?.() ? JSON.stringify : void 0;
function isBare(value) {
return typeof value === "string" || typeof value === "number" || typeof value === "boolean" || value === null || value === void 0;
}
function fail(message) {
throw new TypeError(message);
}
function refuse(key, reason) {
const subject = key === "" ? "the reply" : typeof key === "number" ? "item " + key : "the property '" + key + "'";
fail("Cannot send " + subject + " as JSON: " + reason);
}
function mismatch(value, key) {
refuse(key, "it is " + (isArray(value) ? "an array" : "an object") + " that does not fit its declared type.");
}
function checkPlain(value, key) {
if (helpers.isOpaque(value))
refuse(key, "JSON cannot carry a " + value.constructor?.name + ". Send plain objects and arrays.");
}
function jsonOf(value, key) {
return typeof value === "object" && typeof value?.toJSON === "function" ? value.toJSON("" + key) : value;
}
function find(value, earlier) {
while (earlier && earlier.value !== value) earlier = earlier.previous;
return earlier;
}
function leaf(value, key) {
value = jsonOf(value, key);
return typeof value === "object" && value !== null ? mismatch(value, key) : scalar(value);
}
function generic(value, key, earlier) {
if (typeof value !== "object" || value === null) return scalar(value);
const found = find(value, earlier);
if (found) return found.write(value, found.previous);
value = jsonOf(value, key);
if (typeof value !== "object" || value === null) return scalar(value);
refuse(key, "its type depends on a type parameter, so its properties are not known. " +
"Add a handler where the type is known, as in .map((user) => user), or declare it as unknown to send all of it.");
}
function unknown(value, key, earlier) {
if (typeof value !== "object" || value === null) return scalar(value);
const found = find(value, earlier);
return found ? found.write(value, found.previous) : contents(jsonOf(value, key), key, earlier);
}
function contents(value, key, earlier) {
if (typeof value !== "object" || value === null) return scalar(value);
let text = "";
if (isArray(value)) {
for (let at = 0; at < value.length; at++) text += (at ? "," : "") + (unknown(value[at], at, earlier) ?? "null");
return "[" + text + "]";
}
checkPlain(value, key);
for (const name of keys(value)) {
const item = unknown(value[name], name, earlier);
if (item !== void 0) text += (text ? "," : "") + scalar(name) + ":" + item;
}
return "{" + text + "}";
}
function through(value, key, earlier, write, takesArray) {
value = jsonOf(value, key);
if (typeof value !== "object" || value === null) return scalar(value);
return isArray(value) === takesArray ? write(value, key, earlier) : mismatch(value, key);
}
function fromTable(value, key, earlier, table) {
let text = "";
for (let at = 0; at < table.length; at += 2) {
const item = table[at + 1](value[table[at]], table[at], earlier);
if (item !== void 0) text += (text ? "," : "") + scalar(table[at]) + ":" + item;
}
if (text === "") checkPlain(value, key);
return "{" + text + "}";
}
const regExp = (source) => new RegExp(source, "u");
return { checkPlain, fail, find, fromTable, generic, hasOwn, isArray, isBare, isClean, jsonOf, keys, leaf, mismatch, regExp, scalar, stringifyRows, through, unknown };`,
};

/**
 * Picks the member of a union that fits a value and declares the most of its properties, at any depth. A score is
 * that count, or -1 for no fit. Scores are cached, since nested unions would otherwise take exponential time.
 */
export const CHOOSER: GeneratedFunction = {
  stem: "weftChooser",
  parameter: "helpers",
  body: `const { Array, Map, Object } = helpers.globals;
return function (shapes, members, jsonOf) {
function scoreShape(id, value, key, cache) {
const shape = shapes[id];
if (shape.open) return 0;
value = jsonOf(value, key);
if (typeof value !== "object" || value === null)
return shape.literals.includes(value) || shape.scalars.includes(typeof value) ? 0 : -1;
let best = -1;
for (const member of shape.members) {
const scores = (cache[member] ??= new Map());
if (!scores.has(value)) scores.set(value, scoreMember(members[member], value, cache));
if (scores.get(value) > best) best = scores.get(value);
}
return best;
}
function scoreMember(member, value, cache) {
if (Array.isArray(value) !== (member.leading !== void 0)) return -1;
let total = 0;
function fits(id, key) {
const score = scoreShape(id, value[key], key, cache);
total += score + 1;
return score >= 0;
}
if (member.leading) {
const { leading, rest, trailing, minLength } = member;
if (value.length < minLength || (rest === void 0 && value.length > leading.length)) return -1;
for (let at = 0; at < value.length; at++)
if (!fits(leading[at] ?? trailing[at - value.length + trailing.length] ?? rest, at)) return -1;
return total;
}
for (const [name, id, mayBeAbsent] of member.properties) {
const isAbsent = value[name] === void 0 || (name in Object.prototype && !Object.hasOwn(value, name));
if (isAbsent ? !mayBeAbsent : !fits(id, name)) return -1;
}
for (const name of member.indexes.length > 0 ? Object.keys(value) : []) {
if (value[name] === void 0 || member.properties.some((property) => property[0] === name)) continue;
const index = member.indexes.find(([, pattern]) => !pattern || pattern.test(name));
if (index && !fits(index[0], name)) return -1;
}
return total;
}
return function (ids, value) {
const cache = [];
const scores = ids.map((id) => scoreMember(members[id], value, cache));
return scores.reduce((best, score, at) => (score > (scores[best] ?? -1) ? at : best), -1);
};
};`,
};

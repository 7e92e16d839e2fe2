// Parses X-Forwarded-For and Forwarded (RFC 7239). Both are read from the right, where the nearest proxy appends,
// so nothing that a client puts on the left can change how the trusted entries are parsed.
import { isIP } from "node:net";
import { trimHeaderText } from "./header-text.js";
import { plainAddress } from "./ip-address.js";

const WITH_PORT = /^(?:\[(.+)\]|([\d.]+))(?::[\w.-]+)?$/;

function addressOf(node: string): string | undefined {
  const [, ipv6, ipv4] = WITH_PORT.exec(node) ?? [];
  const address = ipv6 ?? ipv4 ?? node;
  return isIP(address) ? plainAddress(address) : undefined;
}

/** Splits at separators outside quotes, and returns the parts in reverse order. */
function splitFromRight(text: string, separator: string): string[] {
  const parts: string[] = [];
  let end = text.length;
  let quoted = false;
  for (let index = end - 1; index >= -1; index--) {
    if (text[index] === '"' && !(quoted && text[index - 1] === "\\")) quoted = !quoted;
    if (index >= 0 && (quoted || text[index] !== separator)) continue;
    parts.push(trimHeaderText(text.slice(index + 1, end)));
    end = index;
  }
  return parts.filter((part) => part !== "");
}

/** The addresses, nearest hop first. An entry that is not an address, such as `unknown`, is `undefined`. */
export function parseForwardedFor(header: string): (string | undefined)[] {
  return splitFromRight(header, ",").map(addressOf);
}

/** Like `parseForwardedFor`, from the `for` parameter of each element. */
export function parseForwarded(header: string): (string | undefined)[] {
  return splitFromRight(header, ",").map((element) => {
    const pair = splitFromRight(element, ";").find((each) => /^for=/i.test(each));
    return pair && addressOf(pair.slice("for=".length).replace(/^"(.*)"$/, "$1"));
  });
}

// Replaces library.ts in the CommonJS build, so that a failure to load jose has a clear error.
import { withPeer } from "../usage/optional-peer.js";
import type * as Library from "./library.js";

const USER = "Sign-in through weft-http/jwt or weft-http/session";

function load(): typeof Library {
  try {
    return withPeer("jose", USER, (require) => require("jose") as typeof Library);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "ERR_REQUIRE_ESM") throw cause;
    throw new Error(
      `${USER} needs jose, which is an ES module, and this loader cannot require one. ` +
        "Use Node 20.19, 22.12 or a later version. Under Jest, transform jose as the testing guide shows.",
      { cause },
    );
  }
}

export const {
  createLocalJWKSet,
  createRemoteJWKSet,
  decodeProtectedHeader,
  EncryptJWT,
  errors,
  jwtDecrypt,
  jwtVerify,
  SignJWT,
} = load();

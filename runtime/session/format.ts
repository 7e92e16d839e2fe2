// The format of signed and encrypted cookies, which docs/guides/sign-in.md specifies. Browsers keep cookies across
// upgrades, so never change version 1: add a version, and keep reading this one.
import { webcrypto } from "node:crypto";
import type { JWTPayload } from "jose";
import { EncryptJWT, errors, jwtDecrypt, jwtVerify, SignJWT } from "../jose/library.js";
import { now } from "../jose/payload.js";

type Key = webcrypto.CryptoKey;

const PREFIX = "v1.";
const requiredClaims = ["exp"];

/** A way to protect a payload. */
interface Protection {
  readonly keyAlgorithm: webcrypto.AesDerivedKeyParams | webcrypto.HmacImportParams;
  readonly keyUsages: webcrypto.KeyUsage[];
  write(payload: JWTPayload, key: Key): Promise<string>;
  read(token: string, key: Key): Promise<{ payload: JWTPayload }>;
}

const PROTECTIONS: Record<"encrypted" | "signed", Protection> = {
  encrypted: {
    keyAlgorithm: { name: "AES-GCM", length: 256 },
    keyUsages: ["encrypt", "decrypt"],
    write: (payload, key) =>
      new EncryptJWT(payload).setProtectedHeader({ alg: "dir", enc: "A256GCM" }).encrypt(key),
    read: (token, key) =>
      jwtDecrypt(token, key, {
        keyManagementAlgorithms: ["dir"],
        contentEncryptionAlgorithms: ["A256GCM"],
        requiredClaims,
      }),
  },
  signed: {
    keyAlgorithm: { name: "HMAC", hash: "SHA-256", length: 256 },
    keyUsages: ["sign", "verify"],
    write: (payload, key) => new SignJWT(payload).setProtectedHeader({ alg: "HS256" }).sign(key),
    read: (token, key) => jwtVerify(token, key, { algorithms: ["HS256"], requiredClaims }),
  },
};

export type CookieKind = "encrypted" | "signed";

export interface Codec {
  /** Resolves to the cookie's value. `data` is a JSON value. */
  encode(data: unknown, maxAge: number): Promise<string>;
  decode(value: string): Promise<{ readonly data: unknown } | "expired" | "invalid">;
}

/** The first secret writes, and all of them read. */
export function codecOf(kind: CookieKind, name: string, secrets: readonly Uint8Array[]): Codec {
  const protection = PROTECTIONS[kind];
  // Each version, kind and name has its own key, so that the value of one cookie is not valid as another.
  const info = new TextEncoder().encode(`weft-http v1 ${kind} ${name}`);
  const hkdf = { name: "HKDF", hash: "SHA-256", salt: new Uint8Array(), info };

  async function derive(secret: Uint8Array): Promise<Key> {
    const material = await webcrypto.subtle.importKey("raw", secret, "HKDF", false, ["deriveKey"]);
    return webcrypto.subtle.deriveKey(hkdf, material, protection.keyAlgorithm, false, protection.keyUsages);
  }

  // Holds the keys and not a promise of them, because on workerd a promise belongs to one request.
  let derived: Key[] | undefined;
  const keys = async (): Promise<Key[]> => (derived ??= await Promise.all(secrets.map(derive)));

  return {
    async encode(data, maxAge) {
      const [newest] = await keys();
      return PREFIX + (await protection.write({ data, exp: now() + maxAge }, newest!));
    },
    async decode(value) {
      if (!value.startsWith(PREFIX)) return "invalid";
      for (const key of await keys()) {
        try {
          return { data: (await protection.read(value.slice(PREFIX.length), key)).payload.data };
        } catch (error) {
          if (error instanceof errors.JWTExpired) return "expired";
          if (!(error instanceof errors.JOSEError)) throw error;
        }
      }
      return "invalid";
    },
  };
}

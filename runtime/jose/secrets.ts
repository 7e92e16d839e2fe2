/** A secret, or several with the newest first. `undefined`, as from an unset variable, throws at start-up. */
export type Secrets = string | Uint8Array | undefined | readonly (string | Uint8Array | undefined)[];

/** Returns the bytes of each secret. Its errors never show a secret. */
export function checkSecrets(where: string, secrets: Secrets, minBytes: number): Uint8Array[] {
  const advice = `Make one with "openssl rand -hex ${minBytes}".`;
  const list: readonly unknown[] = Array.isArray(secrets) ? secrets : [secrets];
  if (list.length === 0) throw new TypeError(`${where} expects a secret, but got an empty array. ${advice}`);
  return list.map((secret) => {
    if (typeof secret !== "string" && !(secret instanceof Uint8Array)) {
      const found =
        secret === undefined || secret === null ? String(secret) : `a value of type ${typeof secret}`;
      throw new TypeError(`${where} expects a secret as a string or bytes, but got ${found}. ${advice}`);
    }
    const bytes = typeof secret === "string" ? new TextEncoder().encode(secret) : new Uint8Array(secret);
    if (bytes.length < minBytes) {
      throw new TypeError(
        `${where} expects a secret of at least ${minBytes} bytes, but got one of ${bytes.length}. ${advice}`,
      );
    }
    // A public key is no secret: anyone could sign with it.
    if (Buffer.from(bytes).includes("-----BEGIN "))
      throw new TypeError(`${where} expects a random secret, but got a PEM key. ${advice}`);
    return bytes;
  });
}

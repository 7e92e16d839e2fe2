import { randomBytes } from "node:crypto";
import { schema } from "weft-http";
import { jwt } from "weft-http/jwt";
import { db } from "./database.js";

export const tokens = jwt({
  // The embedded database ends with the process, so its secret may too.
  secret: process.env.DATABASE_URL ? process.env.JWT_SECRET : randomBytes(32),
  algorithms: ["HS256"],
  claims: schema<{ sub: string }>(),
  expiresIn: 24 * 60 * 60,
});

/** Extracts the user's row, or rejects with 401. */
export const signedIn = tokens.bearer(
  ({ sub }) => db.selectFrom("users").selectAll().where("id", "=", sub).executeTakeFirst(),
  { scheme: "Token" },
);

/** Whoever is reading: a user, or `undefined` without a token. A bad token is still 401. */
export const viewer = signedIn.optional();
export type Viewer = { id: string } | undefined;

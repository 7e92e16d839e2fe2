import { sql } from "kysely";
import { body, reply, route } from "weft-http";
import { rateLimit } from "weft-http/rate-limit";
import { signedIn, tokens } from "./auth.js";
import { db } from "./database.js";
import { refuse } from "./errors.js";
import { checkPassword, hashPassword } from "./passwords.js";

interface User {
  username: string;
  email: string;
  bio: string | null;
  image: string | null;
  token: string;
}
interface Credentials {
  /** @minLength 1 @maxLength 254 @format email */
  email: string;
  /** @minLength 1 @format password */
  password: string;
}
interface NewUser extends Credentials {
  /** @minLength 1 @maxLength 100 */
  username: string;
  /** @minLength 8 @format password */
  password: string;
}
type UserChanges = Partial<NewUser & Pick<User, "bio" | "image">>;

/** The row has more than `User` declares, such as the password's hash. Only what is declared is sent. */
const withToken = async (row: Omit<User, "token"> & { id: string }): Promise<{ user: User }> => ({
  user: { ...row, token: await tokens.sign({ sub: row.id }) },
});

/** The unique indexes find duplicates. A check before the write would miss a concurrent one. */
function taken(error: { constraint?: string }) {
  const field = /^users_(username|email)_key$/.exec(error.constraint ?? "")?.[1];
  if (!field) throw error;
  return refuse(409, field, "has already been taken");
}

/** Register */
const register = (route`POST /users` & body.json<{ user: NewUser }>()).andThen(
  async ({ user: { password, ...user } }) =>
    db
      .insertInto("users")
      .values({ ...user, passwordHash: await hashPassword(password) })
      .returningAll()
      .executeTakeFirstOrThrow()
      .then(async (row) => reply.json(await withToken(row), { status: 201 }), taken),
);

/** Sign in */
const login = (route`POST /users/login` & body.json<{ user: Credentials }>())
  .andThen(async ({ user: { email, password } }) => {
    const row = await db
      .selectFrom("users")
      .selectAll()
      .where(sql<boolean>`lower(email) = lower(${email})`)
      .executeTakeFirst();
    if (row && (await checkPassword(password, row.passwordHash))) return withToken(row);
    return refuse(401, "credentials", "invalid");
  })
  .with(rateLimit({ limit: 10, seconds: 60 }));

/** Read your account */
const read = (route`GET /user` & signedIn).map(withToken);

/** Change your account */
const update = (route`PUT /user` & signedIn & body.json<{ user: UserChanges }>()).andThen(
  async ({ id }, { user: { password, ...changes } }) => {
    if (changes.bio === "") changes.bio = null;
    if (changes.image === "") changes.image = null;
    const passwordHash = password && (await hashPassword(password));
    return db
      .updateTable("users")
      .set({ id, ...changes, passwordHash }) // SQL needs a column to set, even if nothing changes.
      .where("id", "=", id)
      .returningAll()
      .executeTakeFirstOrThrow()
      .then(withToken, taken);
  },
);

export const users = (register | login | read | update).doc({ tags: ["users"] });

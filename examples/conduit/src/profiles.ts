import { sql } from "kysely";
import { jsonObjectFrom } from "kysely/helpers/postgres";
import { route } from "weft-http";
import { signedIn, viewer, type Viewer } from "./auth.js";
import { db } from "./database.js";
import { refuse } from "./errors.js";

export interface Profile {
  username: string;
  bio: string | null;
  image: string | null;
  following: boolean;
}

/** Whether `me` follows the user whose id is in `column`. */
export const follows = (me: Viewer, column: string) =>
  sql<boolean>`exists (select from follows where follower_id = ${me?.id} and followed_id = ${sql.ref(column)})`;

const selectProfiles = (me: Viewer) =>
  db.selectFrom("users").select(["username", "bio", "image", follows(me, "users.id").as("following")]);

/** The column `author` of an article or a comment. */
export const author = (me: Viewer) =>
  jsonObjectFrom(selectProfiles(me).whereRef("users.id", "=", sql.ref("authorId")))
    .$notNull()
    .as("author");

const show = async (me: Viewer, { id }: { id: string }): Promise<{ profile: Profile }> => ({
  profile: await selectProfiles(me).where("id", "=", id).executeTakeFirstOrThrow(),
});

const user = route`/profiles/{username}/..`.andThen(async (username) => {
  const found = await db.selectFrom("users").select("id").where("username", "=", username).executeTakeFirst();
  return found ?? refuse(404, "profile", "not found");
});

/** Read a profile */
const read = (viewer & route`GET ${user}`).map(show);

/** Follow a user */
const follow = (signedIn & route`POST ${user}/follow`).map(async (me, them) => {
  await db
    .insertInto("follows")
    .values({ followerId: me.id, followedId: them.id })
    .onConflict((it) => it.doNothing())
    .execute();
  return show(me, them);
});

/** Stop following a user */
const unfollow = (signedIn & route`DELETE ${user}/follow`).map(async (me, them) => {
  await db.deleteFrom("follows").where("followerId", "=", me.id).where("followedId", "=", them.id).execute();
  return show(me, them);
});

export const profiles = (read | follow | unfollow).doc({ tags: ["profiles"] });

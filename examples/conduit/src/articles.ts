import { randomBytes } from "node:crypto";
import { sql } from "kysely";
import { body, query, reply, route } from "weft-http";
import { listArticles, matches, setTags, showArticle, type Paging, type Search } from "./article-queries.js";
import { signedIn, viewer } from "./auth.js";
import { db } from "./database.js";
import { refuse } from "./errors.js";
import { follows } from "./profiles.js";

/** @minLength 1 */
export type Text = string;
/** @minLength 1 @maxLength 200 */
type Label = string;
interface NewArticle {
  title: Label;
  description: Text;
  body: Text;
  /** @maxItems 20 */
  tagList?: Label[];
}

function slugOf(title: string) {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return [...words, randomBytes(5).toString("hex")].join("-");
}

export const article = route`/articles/{slug}/..`.andThen(async (slug) => {
  const bySlug = db.selectFrom("articles").select(["id", "authorId", "title"]).where("slug", "=", slug);
  return (await bySlug.executeTakeFirst()) ?? refuse(404, "article", "not found");
});
const ownArticle = (signedIn & article).andThen((me, found) =>
  found.authorId === me.id ? found : refuse(403, "article", "forbidden"),
);

/** List articles, newest first */
const list = (route`GET /articles` & viewer & query<Search>()).map((me, search) =>
  listArticles(me, search, matches(search)),
);

/** List the articles of those you follow */
const feed = (route`GET /articles/feed` & signedIn & query<Paging>()).map((me, paging) =>
  listArticles(me, paging, follows(me, "authorId")),
);

/** Read an article */
const read = (viewer & route`GET ${article}`).map(showArticle);

/** Publish an article */
const create = (route`POST /articles` & signedIn & body.json<{ article: NewArticle }>()).map(
  async (me, { article: { tagList = [], ...fields } }) => {
    const created = await db.transaction().execute(async (transaction) => {
      const row = await transaction
        .insertInto("articles")
        .values({ ...fields, slug: slugOf(fields.title), authorId: me.id })
        .returning("id")
        .executeTakeFirstOrThrow();
      await setTags(transaction, row.id, tagList);
      return row;
    });
    return reply.json(await showArticle(me, created), { status: 201 });
  },
);

/** Change your article */
const update = (route`PUT ${ownArticle}` & body.json<{ article: Partial<NewArticle> }>()).map(
  async ({ id, authorId, title }, { article: { tagList, ...changes } }) => {
    const slug = changes.title && changes.title !== title ? slugOf(changes.title) : undefined;
    await db.transaction().execute(async (transaction) => {
      await transaction
        .updateTable("articles")
        .set({ ...changes, slug, updatedAt: sql`now()` })
        .where("id", "=", id)
        .execute();
      if (tagList) await setTags(transaction, id, tagList);
    });
    return showArticle({ id: authorId }, { id });
  },
);

/** Delete your article */
const remove = route`DELETE ${ownArticle}`.map(async ({ id }) => {
  await db.deleteFrom("articles").where("id", "=", id).execute();
});

/** Add an article to your favorites */
const favorite = (signedIn & route`POST ${article}/favorite`).map(async (me, { id }) => {
  await db
    .insertInto("favorites")
    .values({ articleId: id, userId: me.id })
    .onConflict((it) => it.doNothing())
    .execute();
  return showArticle(me, { id });
});

/** Remove an article from your favorites */
const unfavorite = (signedIn & route`DELETE ${article}/favorite`).map(async (me, { id }) => {
  await db.deleteFrom("favorites").where("articleId", "=", id).where("userId", "=", me.id).execute();
  return showArticle(me, { id });
});

/** List the tags in use */
const tags = route`GET /tags`.map(async () => {
  const rows = await db.selectFrom("tags").select("name").distinct().orderBy("name").execute();
  return { tags: rows.map(({ name }) => name) };
});

export const articles = (list | feed | read | create | update | remove | favorite | unfavorite | tags).doc({
  tags: ["articles"],
});

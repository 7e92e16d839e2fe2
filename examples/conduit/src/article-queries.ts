import { sql, type Expression, type Transaction } from "kysely";
import type { Int } from "weft-http";
import type { Viewer } from "./auth.js";
import { db, type Tables } from "./database.js";
import { author, type Profile } from "./profiles.js";

interface ArticleSummary {
  slug: string;
  title: string;
  description: string;
  tagList: string[];
  createdAt: Date;
  updatedAt: Date;
  favorited: boolean;
  favoritesCount: Int;
  author: Profile;
}
interface Article extends ArticleSummary {
  body: string;
}
export interface Paging {
  /** @minimum 1 @maximum 100 @default 20 */
  limit: Int;
  /** @minimum 0 @default 0 */
  offset: Int;
}
export interface Search extends Paging {
  tag?: string;
  author?: string;
  /** A username. */
  favorited?: string;
}

const selectArticles = (me: Viewer) =>
  db
    .selectFrom("articles")
    .select([
      "slug",
      "title",
      "description",
      "createdAt",
      "updatedAt",
      sql<string[]>`array(select name from tags where article_id = articles.id order by position)`.as(
        "tagList",
      ),
      sql<boolean>`exists (select from favorites where article_id = articles.id and user_id = ${me?.id})`.as(
        "favorited",
      ),
      sql<number>`(select count(*)::int from favorites where article_id = articles.id)`.as("favoritesCount"),
      author(me),
    ]);

export const showArticle = async (me: Viewer, { id }: { id: number }): Promise<{ article: Article }> => ({
  article: await selectArticles(me).select("body").where("id", "=", id).executeTakeFirstOrThrow(),
});

export async function listArticles(
  me: Viewer,
  { limit, offset }: Paging,
  where: Expression<boolean>,
): Promise<{ articles: ArticleSummary[]; articlesCount: Int }> {
  const found = selectArticles(me).where(where);
  const total = found.clearSelect().select(sql<number>`count(*)::int`.as("count"));
  return {
    articles: await found.orderBy("id", "desc").limit(limit).offset(offset).execute(),
    articlesCount: (await total.executeTakeFirstOrThrow()).count,
  };
}

export const matches = ({ tag, author, favorited }: Search) => sql<boolean>`
  (${!tag} or id in (select article_id from tags where name = ${tag}))
  and (${!author} or author_id = (select id from users where username = ${author}))
  and (${!favorited} or id in (select article_id from favorites join users on users.id = user_id where username = ${favorited}))`;

export async function setTags(transaction: Transaction<Tables>, articleId: number, names: string[]) {
  const rows = [...new Set(names)].map((name, position) => ({ articleId, position, name }));
  await transaction.deleteFrom("tags").where("articleId", "=", articleId).execute();
  if (rows.length > 0) await transaction.insertInto("tags").values(rows).execute();
}

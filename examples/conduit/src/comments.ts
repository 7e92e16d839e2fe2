import { body, reply, route, type Int } from "weft-http";
import { article, type Text } from "./articles.js";
import { signedIn, viewer, type Viewer } from "./auth.js";
import { db } from "./database.js";
import { refuse } from "./errors.js";
import { author, type Profile } from "./profiles.js";

interface Comment {
  id: Int;
  body: string;
  createdAt: Date;
  updatedAt: Date;
  author: Profile;
}

const selectComments = (me: Viewer) => db.selectFrom("comments").selectAll().select(author(me));

/** List an article's comments, oldest first */
const list = (viewer & route`GET ${article}/comments`).map(
  async (me, { id }): Promise<{ comments: Comment[] }> => ({
    comments: await selectComments(me).where("articleId", "=", id).orderBy("id").execute(),
  }),
);

/** Comment on an article */
const create = (signedIn & route`POST ${article}/comments` & body.json<{ comment: { body: Text } }>()).map(
  async (me, found, { comment: { body } }) => {
    const insert = db.insertInto("comments").values({ body, articleId: found.id, authorId: me.id });
    const comment: Comment = await insert.returningAll().returning(author(me)).executeTakeFirstOrThrow();
    return reply.json({ comment }, { status: 201 });
  },
);

/** Delete your comment */
const remove = (signedIn & route`DELETE ${article}/comments/{id:int}`).andThen(async (me, found, id) => {
  const comment = await selectComments(me)
    .where("id", "=", id)
    .where("articleId", "=", found.id)
    .executeTakeFirst();
  if (!comment) return refuse(404, "comment", "not found");
  if (comment.authorId !== me.id) return refuse(403, "comment", "forbidden");
  await db.deleteFrom("comments").where("id", "=", id).execute();
});

export const comments = (list | create | remove).doc({ tags: ["comments"] });

// What the example does on any database. The tests run in order, and each builds on those before it.
import assert from "node:assert/strict";

export const account = (username) => ({
  username,
  email: `${username}@example.com`,
  password: `${username}'s long password`,
});
const draft = (title, tagList) => ({
  article: { title, description: `About ${title}`, body: "Text", tagList },
});

/** Adds the tests to a uvu suite whose context has `conduit`. */
export function scenario(test) {
  let call, ada, bob, looms;
  test.before(({ conduit }) => void (call = conduit?.call));

  async function gives(status, ...request) {
    const reply = await call(...request);
    assert.equal(reply.status, status, `${request[0]}: ${JSON.stringify(reply.body)}`);
    return reply.body;
  }
  const ok = (...request) => gives(200, ...request);
  const fails = async (status, errors, ...request) =>
    assert.deepEqual(await gives(status, ...request), { errors });
  const register = async (name) => (await gives(201, "POST /users", null, { user: account(name) })).user;
  const publish = async (user, ...fields) =>
    (await gives(201, "POST /articles", user, draft(...fields))).article;
  async function titles(path, user) {
    const { articles, articlesCount } = await ok(`GET ${path}`, user);
    return [articlesCount, ...articles.map(({ title }) => title)];
  }

  test("users register, sign in and read their account", async () => {
    [ada, bob] = await Promise.all([register("ada"), register("bob")]);
    assert.deepEqual(ada, {
      username: "ada",
      email: "ada@example.com",
      bio: null,
      image: null,
      token: ada.token,
    });
    const { user } = await ok("POST /users/login", null, {
      user: { ...account("ada"), email: "ADA@example.com" },
    });
    assert.deepEqual({ ...(await ok("GET /user", user)).user, token: "" }, { ...ada, token: "" });
    for (const wrong of [{ password: account("bob").password }, { email: "nobody@example.com" }]) {
      await fails(401, { credentials: ["invalid"] }, "POST /users/login", null, {
        user: { ...account("ada"), ...wrong },
      });
    }
  });

  test("invalid fields are 422, by name", async () => {
    const blank = ["can't be blank"];
    const user = { username: "", email: "", password: "" };
    await fails(422, { username: blank, email: blank, password: blank }, "POST /users", null, { user });
    const errors = { email: ["is invalid"], password: ["is too short"] };
    await fails(422, errors, "PUT /user", ada, { user: { email: "ada@", password: "short" } });
    await fails(422, { tagList: blank }, "POST /articles", ada, draft("Title", ["fine", ""]));
    await fails(422, { limit: ["expected at most 100"] }, "GET /articles?limit=101");
    for (const sent of [{ user: { username: null } }, {}, []]) await gives(422, "PUT /user", ada, sent);
  });

  test("the framework's errors have the same format and the same headers", async () => {
    for (const [status, ...request] of [
      [404, "GET /nothing"],
      [405, "PATCH /user"],
      [400, "PUT /user", ada, "{"],
    ]) {
      const reply = await call(...request);
      assert.deepEqual([reply.status, Object.keys(reply.body.errors)], [status, ["request"]]);
      assert.match(reply.headers.get("x-request-id"), /^[\w-]{36}$/);
      assert.equal(reply.headers.get("x-content-type-options"), "nosniff");
    }
  });

  test("of concurrent registrations with one name or one email, one succeeds", async () => {
    for (const [field, value] of [
      ["username", "twin"],
      ["email", "twin@example.org"],
    ]) {
      const users = [1, 2, 3, 4].map((n) => ({ ...account(field + n), [field]: value }));
      const replies = await Promise.all(users.map((user) => call("POST /users", null, { user })));
      assert.deepEqual(replies.map(({ status }) => status).sort(), [201, 409, 409, 409]);
      assert.deepEqual(replies.find(({ status }) => status === 409).body.errors, {
        [field]: ["has already been taken"],
      });
    }
    await fails(409, { email: ["has already been taken"] }, "PUT /user", bob, {
      user: { email: "Ada@example.com" },
    });
  });

  test("an update changes only the declared fields that it names", async () => {
    const change = async (user) => ({ ...(await ok("PUT /user", bob, { user })).user, token: bob.token });
    assert.deepEqual(await change({ bio: "Weaver", image: "bob.png" }), {
      ...bob,
      bio: "Weaver",
      image: "bob.png",
    });
    assert.deepEqual(await change({ image: "" }), { ...bob, bio: "Weaver" });
    assert.deepEqual(await change({ id: "x", passwordHash: "x" }), { ...bob, bio: "Weaver" });
    await ok("POST /users/login", null, { user: account("bob") });
    assert.deepEqual(await change({ bio: null, password: "another password" }), bob);
    await gives(401, "POST /users/login", null, { user: account("bob") });
    await ok("POST /users/login", null, { user: { ...account("bob"), password: "another password" } });
  });

  test("following is one-way, and may be repeated", async () => {
    const following = async (...request) => (await ok(...request)).profile.following;
    for (let n = 0; n < 2; n++) assert.equal(await following("POST /profiles/ada/follow", bob), true);
    assert.equal(await following("GET /profiles/ada", bob), true);
    assert.equal(await following("GET /profiles/bob", ada), false);
    assert.deepEqual(await ok("GET /profiles/ada"), {
      profile: { username: "ada", bio: null, image: null, following: false },
    });
    await fails(404, { profile: ["not found"] }, "POST /profiles/nobody/follow", bob);
  });

  test("an article keeps the order of its tags, and gets a slug of its own", async () => {
    looms = await publish(ada, "Looms & cards", ["weaving", "cards", "weaving"]);
    assert.match(looms.slug, /^looms-cards-\w+$/);
    assert.deepEqual(await ok(`GET /articles/${looms.slug}`), { article: looms });
    assert.deepEqual(
      { ...looms, slug: "", createdAt: "", updatedAt: "" },
      {
        ...draft("Looms & cards", ["weaving", "cards"]).article,
        ...{ slug: "", createdAt: "", updatedAt: "", favorited: false, favoritesCount: 0 },
        author: { username: "ada", bio: null, image: null, following: false },
      },
    );
    const twin = await publish(bob, "Looms & cards");
    assert.notEqual(twin.slug, looms.slug);
    await gives(204, `DELETE /articles/${twin.slug}`, bob);
    await publish(ada, "Engines", ["cards"]);
    await ok(`GET /articles/${(await publish(bob, "織り", ["weaving"])).slug}`);
    assert.deepEqual(await ok("GET /tags"), { tags: ["cards", "weaving"] });
  });

  test("favorites are counted once for each user", async () => {
    const state = async (...request) => {
      const { article } = await ok(...request);
      return [article.favorited, article.favoritesCount];
    };
    const path = `/articles/${looms.slug}`;
    for (let n = 0; n < 2; n++) assert.deepEqual(await state(`POST ${path}/favorite`, bob), [true, 1]);
    assert.deepEqual(await state(`GET ${path}`, ada), [false, 1]);
    assert.deepEqual(await state(`POST ${path}/favorite`, ada), [true, 2]);
    assert.deepEqual(await state(`DELETE ${path}/favorite`, ada), [false, 1]);
  });

  test("lists are filtered and paged, newest first, and count every match", async () => {
    assert.deepEqual(await titles("/articles"), [3, "織り", "Engines", "Looms & cards"]);
    assert.deepEqual(await titles("/articles?limit=1&offset=1"), [3, "Engines"]);
    assert.deepEqual(await titles("/articles?offset=9007199254740991"), [3]);
    assert.deepEqual(await titles("/articles?tag=weaving"), [2, "織り", "Looms & cards"]);
    assert.deepEqual(await titles("/articles?tag=weaving&author=bob"), [1, "織り"]);
    assert.deepEqual(await titles("/articles?favorited=bob"), [1, "Looms & cards"]);
    assert.deepEqual(await titles("/articles?author=nobody"), [0]);
    const [first] = (await ok("GET /articles?author=ada", bob)).articles;
    assert.deepEqual(["body" in first, first.author.following], [false, true]);
  });

  test("the feed has the articles of those whom the user follows", async () => {
    assert.deepEqual(await titles("/articles/feed?limit=1", bob), [2, "Engines"]);
    assert.deepEqual(await titles("/articles/feed", ada), [0]);
    assert.equal((await ok("DELETE /profiles/ada/follow", bob)).profile.following, false);
    assert.deepEqual(await titles("/articles/feed", bob), [0]);
  });

  test("a transaction whose last statement fails leaves nothing behind, and spares those beside it", async () => {
    // PostgreSQL cannot store NUL, and tags are written after the article.
    const errors = { request: ["has a value that cannot be stored"] };
    const before = await ok(`GET /articles/${looms.slug}`);
    await Promise.all([
      fails(422, errors, "POST /articles", bob, draft("Lost", ["\0"])),
      publish(bob, "Kept", ["kept"]),
      fails(422, errors, `PUT /articles/${looms.slug}`, ada, draft("Lost", ["\0"])),
    ]);
    assert.deepEqual(await titles("/articles"), [4, "Kept", "織り", "Engines", "Looms & cards"]);
    assert.deepEqual(await ok(`GET /articles/${looms.slug}`), before);
    await fails(422, errors, "GET /profiles/%00");
  });

  test("only its author changes an article, and only a new title changes the slug", async () => {
    const path = `/articles/${looms.slug}`;
    await fails(403, { article: ["forbidden"] }, `PUT ${path}`, bob, draft("Mine"));
    await fails(403, { article: ["forbidden"] }, `DELETE ${path}`, bob);
    const { article } = await ok(`PUT ${path}`, ada, { article: { title: looms.title, body: "More" } });
    assert.deepEqual(
      { ...article, updatedAt: looms.updatedAt },
      { ...looms, body: "More", favoritesCount: 1 },
    );
    assert.ok(article.updatedAt > looms.updatedAt);
    looms = (await ok(`PUT ${path}`, ada, { article: { title: "Looms", tagList: [] } })).article;
    assert.deepEqual([looms.body, looms.tagList], ["More", []]);
    await fails(404, { article: ["not found"] }, `GET ${path}`);
  });

  test("comments belong to their article and their author", async () => {
    const path = `/articles/${looms.slug}/comments`;
    const add = async (user, body) => (await gives(201, `POST ${path}`, user, { comment: { body } })).comment;
    const [first, second] = [await add(bob, "First"), await add(ada, "Second")];
    assert.deepEqual(Object.keys(first).sort(), ["author", "body", "createdAt", "id", "updatedAt"]);
    assert.deepEqual([first.body, first.author.username], ["First", "bob"]);
    assert.deepEqual(await ok(`GET ${path}`), { comments: [first, second] });
    await fails(403, { comment: ["forbidden"] }, `DELETE ${path}/${first.id}`, ada);
    const [other] = (await ok("GET /articles")).articles;
    await fails(404, { comment: ["not found"] }, `DELETE /articles/${other.slug}/comments/${first.id}`, bob);
    await gives(422, `DELETE ${path}/99999999999`, bob);
    await gives(204, `DELETE ${path}/${first.id}`, bob);
    assert.deepEqual(await ok(`GET ${path}`), { comments: [second] });
    await gives(204, `DELETE /articles/${looms.slug}`, ada);
    await fails(404, { article: ["not found"] }, `GET ${path}`);
  });

  test("each operation asks for a token as its document says, and has succeeded", async ({ conduit }) => {
    for (const [template, item] of Object.entries(conduit.document.paths)) {
      for (const [method, { security }] of Object.entries(item)) {
        if (!security) continue;
        const line = `${method.toUpperCase()} ${template.slice("/api".length).replace(/{\w+}/g, "1")}`;
        await fails(401, { token: ["is invalid"] }, line, { token: `${ada.token.slice(0, -4)}AAAA` });
        if (security.length === 1) await fails(401, { token: ["is missing"] }, line);
        else assert.notEqual((await call(line)).status, 401);
      }
    }
    assert.equal(conduit.succeeded.size, 19);
  });

  test("the eleventh sign-in in a minute is refused, and other routes are not", async () => {
    const replies = [];
    for (let n = 0; n < 11; n++) replies.push(await call("POST /users/login", null, {}));
    const { status, headers } = replies.at(-1);
    assert.deepEqual([replies[0].status, status], [422, 429]);
    assert.ok(Number(headers.get("retry-after")) > 0);
    await ok("GET /user", ada);
  });
}

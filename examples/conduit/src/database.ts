import {
  CamelCasePlugin,
  Kysely,
  PostgresDialect,
  type Generated,
  type PostgresPool,
  type PostgresQueryResult,
} from "kysely";
import pg from "pg";

export interface Tables {
  users: {
    id: Generated<string>;
    username: string;
    email: string;
    passwordHash: string;
    bio: string | null;
    image: string | null;
  };
  follows: { followerId: string; followedId: string };
  articles: Post & { slug: string; title: string; description: string };
  tags: { articleId: number; position: number; name: string };
  favorites: { articleId: number; userId: string };
  comments: Post & { articleId: number };
}
type Post = {
  id: Generated<number>;
  authorId: string;
  body: string;
  createdAt: Generated<Date>;
  updatedAt: Generated<Date>;
};

async function connect(): Promise<PostgresPool> {
  const connectionString = process.env.DATABASE_URL;
  if (!connectionString) return embedded();
  const pool = new pg.Pool({ connectionString, connectionTimeoutMillis: 5000, statement_timeout: 5000 });
  // A lost connection emits an error, which would end the process if nothing listened. The pool replaces it.
  return pool.on("connect", (client) => client.on("error", console.error)).on("error", () => {});
}

/** Kysely reads the command only to tell whether rows were changed. */
const WRITES = ["INSERT", "UPDATE", "DELETE", "MERGE"] as const;

/** PostgreSQL inside this process, in memory. It has one connection, so callers take turns. */
async function embedded(): Promise<PostgresPool> {
  const { PGlite } = await import("@electric-sql/pglite");
  const pglite = await PGlite.create();

  function query<R>(sql: string, parameters: readonly unknown[]): Promise<PostgresQueryResult<R>>;
  function query(cursor: object): never;
  function query<R>(
    sql: string | object,
    parameters: readonly unknown[] = [],
  ): Promise<PostgresQueryResult<R>> {
    if (typeof sql !== "string") throw new Error("The embedded database has no cursors.");
    return pglite.query<R>(sql, [...parameters]).then(({ command, rowCount = 0, rows }) => ({
      command: WRITES.find((name) => name === command) ?? "SELECT",
      rowCount,
      rows,
    }));
  }

  let released = Promise.resolve();
  return {
    async connect() {
      const previous = released;
      let release = () => {};
      released = new Promise((resolve) => (release = resolve));
      await previous;
      return { query, release };
    },
    end: () => pglite.close(),
  };
}

/** Connects at the first query, so `weft-http client` can load the routes without a database. */
export const db = new Kysely<Tables>({
  dialect: new PostgresDialect({ pool: connect }),
  plugins: [new CamelCasePlugin()],
});

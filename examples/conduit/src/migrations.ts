import { Migrator, sql, type Migration } from "kysely";
import { db } from "./database.js";

const statements = (script: string): Migration => ({
  async up(transaction) {
    for (const statement of script.split(";")) await sql.raw(statement).execute(transaction);
  },
});

/** Each runs once, in the order of the names. To change the schema, add one. */
const migrations = {
  "001-users": statements(`
    create table users (
      id uuid primary key default gen_random_uuid(),
      username text not null unique, email text not null, password_hash text not null, bio text, image text);
    create unique index users_email_key on users (lower(email));
    create table follows (
      follower_id uuid references users, followed_id uuid references users,
      primary key (follower_id, followed_id))`),

  "002-articles": statements(`
    create table articles (
      id serial primary key, author_id uuid not null references users,
      slug text not null unique, title text not null, description text not null, body text not null,
      created_at timestamptz not null default now(), updated_at timestamptz not null default now());
    create table tags (
      article_id int references articles on delete cascade, position int not null, name text,
      primary key (article_id, name));
    create table favorites (
      article_id int references articles on delete cascade, user_id uuid references users,
      primary key (article_id, user_id));
    create table comments (
      id serial primary key, author_id uuid not null references users,
      article_id int not null references articles on delete cascade, body text not null,
      created_at timestamptz not null default now(), updated_at timestamptz not null default now());
    create index on articles (author_id);
    create index on tags (name);
    create index on comments (article_id)`),
};

/** Takes a lock, so several processes may start at once. */
export async function migrate() {
  const { error } = await new Migrator({
    db,
    provider: { getMigrations: async () => migrations },
  }).migrateToLatest();
  if (error) throw error;
}

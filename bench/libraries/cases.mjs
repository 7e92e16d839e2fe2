// For each case: what its file starts with, and the types that it uses as request bodies and as replies.
const USER = `/** @format email */
type Email = string;
interface User { id: number; email: Email; born: Date; address?: { city?: string; lines: string[] }; friends?: User[] }`;

const both = (head, ...types) => ({ head, requests: types, replies: types });

export const CASES = {
  none: both("", "{ id: number }"),
  "type-fest": both(
    `import type * as T from "type-fest";\n${USER}`,
    "T.Jsonify<User>",
    "T.RequiredDeep<User>",
    "T.PartialDeep<User>",
    "T.SnakeCasedPropertiesDeep<User>",
    "T.PackageJson",
    "T.TsConfigJson",
  ),
  stripe: {
    head: `import type Stripe from "stripe";`,
    requests: [`Pick<Stripe.Event, "id" | "type" | "created">`, "Stripe.CustomerCreateParams"],
    replies: ["Stripe.Customer", "Stripe.Invoice"],
  },
  octokit: both(
    `import type { components } from "@octokit/openapi-types";\nimport type { Endpoints } from "@octokit/types";`,
    `components["schemas"]["pull-request"]`,
    `Endpoints["GET /repos/{owner}/{repo}"]["response"]["data"]`,
  ),
  fhir: both(`import type { Observation, Patient } from "fhir/r4.js";`, "Patient", "Observation"),
  prisma: {
    head: `import type { Prisma, User } from "../prisma/client.js";`,
    requests: ["User", "Prisma.UserCreateInput"],
    replies: ["User", "Prisma.UserGetPayload<{ include: { posts: true } }>"],
  },
  drizzle: both(
    `import { integer, pgTable, serial, text, timestamp } from "drizzle-orm/pg-core";
const users = pgTable("users", {
  id: serial().primaryKey(), name: text().notNull(), role: text({ enum: ["a", "b"] }), age: integer(), at: timestamp(),
});`,
    "typeof users.$inferInsert",
    "typeof users.$inferSelect",
  ),
  kysely: both(
    `import type { ColumnType, Generated, Insertable, Selectable, Updateable } from "kysely";
interface Users { id: Generated<number>; name: string; age: number | null; at: ColumnType<Date, string | undefined, never> }`,
    "Insertable<Users>",
    "Updateable<Users>",
    "Selectable<Users>",
  ),
};

export const PRISMA_SCHEMA = `generator client {
  provider   = "prisma-client"
  output     = "../prisma"
  engineType = "client"
  importFileExtension = "js"
}
datasource db {
  provider = "postgresql"
  url      = env("DATABASE_URL")
}
model User {
  id    Int      @id @default(autoincrement())
  email String   @unique
  born  DateTime?
  posts Post[]
}
model Post {
  id       Int    @id @default(autoincrement())
  title    String
  author   User   @relation(fields: [authorId], references: [id])
  authorId Int
}
`;

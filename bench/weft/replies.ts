// The JSON replies of the scenarios. Each call gets a generated serializer.
import { reply } from "weft-http";
import type { LIST } from "../servers/data.mjs";

export const replies = {
  params: (value: { user: number; post: number; limit?: number }) => reply.json(value),
  post: (value: { id: number; name: string }) => reply.json(value),
  routes: (value: { route: number; id: number }) => reply.json(value),
  list: (value: typeof LIST) => reply.json(value),
};

import assert from "node:assert/strict";
import { test } from "uvu";
import { or, route } from "weft-http";
import { openapi } from "weft-http/openapi";

const INFO = { title: "Test", version: "1", operationIds: true };
const answer = (template) => route(template).map(() => "ok");

function idsOf(routes, info = INFO) {
  const operations = Object.entries(openapi(or(...routes), info).paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, { operationId }]) => [`${method} ${path}`, operationId]),
  );
  return Object.fromEntries(operations);
}

test("ids come from the method and the path, and only on request", () => {
  const routes = ["GET /", "GET /pets/{petId}/photo-sets", "POST /v2/pets.json"].map(answer);
  assert.deepEqual(idsOf([...routes, answer("PUT /pets").doc({ operationId: "save" })]), {
    "get /": "getRoot",
    "get /pets/{petId}/photo-sets": "getPetsByPetIdPhotoSets",
    "post /v2/pets.json": "postV2PetsJson",
    "put /pets": "save",
  });
  assert.deepEqual(Object.values(idsOf(routes, { title: "Test", version: "1" })).filter(Boolean), []);
  assert.deepEqual(openapi(routes[0], INFO).info, { title: "Test", version: "1" });
});

test("ids that would be equal are told apart, in any order of the routes", () => {
  const routes = ["GET /a-b", "GET /a/b", "GET /aB", "GET /猫", "GET /犬", "GET /c", "GET /d"].map(answer);
  routes.push(answer("GET /e").doc({ operationId: "getC" }));
  const ids = idsOf(routes);
  assert.equal(new Set(Object.values(ids)).size, routes.length);
  assert.deepEqual(idsOf(routes.toReversed()), ids);
  assert.match(ids["get /c"], /^getC_[0-9a-f]{8}$/);
  assert.deepEqual([ids["get /d"], ids["get /e"]], ["getD", "getC"]);
});

test("a value that is not a boolean is refused", () => {
  assert.throws(
    () => idsOf([answer("GET /")], { ...INFO, operationIds: "yes" }),
    /operationIds.*true or false/,
  );
});

test.run();
